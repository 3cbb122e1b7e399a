/* The linker's --wrap sends parker.c's calls here, to be counted or made to fail. */
#include "foreign.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

void *__real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void *block);
int __real_pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes);
int __real_pthread_mutex_destroy(pthread_mutex_t *mutex);
int __real_pthread_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attributes);
int __real_pthread_cond_destroy(pthread_cond_t *cond);
int __real_pthread_setspecific(pthread_key_t key, const void *value);

static _Thread_local int steps_to_failure;

void fail_step(int step) {
  steps_to_failure = step;
}

static bool fails_now(void) {
  return steps_to_failure > 0 && --steps_to_failure == 0;
}

/* Only parker.c calls aligned_alloc, but everyone calls free, so its blocks are kept in a table. */
typedef struct entry {
  struct entry *next;
  void *block;
} entry_t;

enum { BUCKETS = 1021 };
static pthread_mutex_t table_mutex = PTHREAD_MUTEX_INITIALIZER;
static entry_t *table[BUCKETS];
static _Atomic int64_t live;
static _Thread_local uintptr_t newest_start, newest_end; /* of this thread's latest block */

int64_t live_resources(void) {
  return atomic_load(&live);
}

static entry_t **bucket_of(const void *block) {
  return &table[(uintptr_t)block % BUCKETS];
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
  if (fails_now())
    return NULL;
  void *block = __real_aligned_alloc(alignment, size);
  entry_t *entry = malloc(sizeof *entry);
  must(block == NULL || entry == NULL ? ENOMEM : 0, "aligned_alloc");
  must(pthread_mutex_lock(&table_mutex), "pthread_mutex_lock");
  *entry = (entry_t){*bucket_of(block), block};
  *bucket_of(block) = entry;
  must(pthread_mutex_unlock(&table_mutex), "pthread_mutex_unlock");
  newest_start = (uintptr_t)block;
  newest_end = newest_start + size;
  atomic_fetch_add(&live, 1);
  return block;
}

void __wrap_free(void *block) {
  must(pthread_mutex_lock(&table_mutex), "pthread_mutex_lock");
  entry_t **link = bucket_of(block);
  while (*link != NULL && (*link)->block != block)
    link = &(*link)->next;
  entry_t *entry = *link;
  if (entry != NULL) {
    *link = entry->next;
    atomic_fetch_sub(&live, 1);
  }
  must(pthread_mutex_unlock(&table_mutex), "pthread_mutex_unlock");
  __real_free(entry);
  __real_free(block);
}

static int count_made(const void *object, int error) {
  if (error == 0 && (uintptr_t)object >= newest_start && (uintptr_t)object < newest_end)
    atomic_fetch_add(&live, 1);
  return error;
}

int __wrap_pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes) {
  return fails_now() ? EAGAIN : count_made(mutex, __real_pthread_mutex_init(mutex, attributes));
}

int __wrap_pthread_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attributes) {
  return fails_now() ? EAGAIN : count_made(cond, __real_pthread_cond_init(cond, attributes));
}

int __wrap_pthread_mutex_destroy(pthread_mutex_t *mutex) {
  atomic_fetch_sub(&live, 1);
  return __real_pthread_mutex_destroy(mutex);
}

int __wrap_pthread_cond_destroy(pthread_cond_t *cond) {
  atomic_fetch_sub(&live, 1);
  return __real_pthread_cond_destroy(cond);
}

int __wrap_pthread_setspecific(pthread_key_t key, const void *value) {
  return fails_now() ? ENOMEM : __real_pthread_setspecific(key, value);
}
