#include "service.h"
#include "_cgo_export.h"
#include "parker_wake.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
  uint64_t waiter; /* 0 to stop */
  int64_t question;
} request_t;

typedef struct {
  _Atomic uint64_t turn; /* one more than the ticket of the request, once that is there */
  request_t request;
} cell_t;

struct service {
  settings_t settings;
  pthread_t thread;
  void *bytes;
  cell_t *ring; /* for a thread that polls */

  _Alignas(128) size_t call_count;
  _Alignas(128) _Atomic uint64_t tickets;

  _Alignas(128) pthread_mutex_t mutex; /* the rest is for a thread that sleeps */
  size_t length;
  request_t *queue;
  pthread_cond_t not_empty;
};

static void must(bool ok, const char *problem) {
  if (!ok) {
    printf("error %s\n", problem);
    exit(1);
  }
}

int64_t service_clock(void) {
  struct timespec time;
  must(clock_gettime(CLOCK_MONOTONIC, &time) == 0, "clock_gettime failed");
  return time.tv_sec * (int64_t)1000000000 + time.tv_nsec;
}

static void lock(service_t *s) {
  must(pthread_mutex_lock(&s->mutex) == 0, "pthread_mutex_lock failed");
}

static void unlock(service_t *s) {
  must(pthread_mutex_unlock(&s->mutex) == 0, "pthread_mutex_unlock failed");
}

/* The bytes are valid only during the call, as a real library's are. */
static void answer_with_bytes(service_t *s, uint64_t waiter, int64_t result) {
  memcpy(s->bytes, &result, sizeof result);
  if (s->settings.by_callback)
    deliverBytes(waiter, s->bytes, (int)s->settings.bytes);
  else
    must(parker_complete_bytes(waiter, 0, s->bytes, s->settings.bytes),
         "parker_complete_bytes refused a token");
}

static void answer(service_t *s, request_t request) {
  const settings_t *settings = &s->settings;
  int64_t result = request.question;
  if (settings->pause != 0) {
    struct timespec left = {.tv_nsec = settings->pause};
    while (nanosleep(&left, &left) != 0)
      must(errno == EINTR, "nanosleep failed");
    result = service_clock();
  }
  bool timed = settings->call_times != NULL;
  int64_t start = timed ? service_clock() : 0;
  if (settings->bytes != 0)
    answer_with_bytes(s, request.waiter, result);
  else if (settings->by_callback)
    deliverAnswer(request.waiter, result);
  else
    must(parker_complete(request.waiter, result), "parker_complete refused a token");
  if (timed)
    settings->call_times[s->call_count++ % settings->max_call_times] = service_clock() - start;
}

static void *allocate(const service_t *s, size_t size) {
  void *array = calloc(s->settings.capacity, size);
  must(array != NULL, "out of memory");
  return array;
}

static void *serve_ring(void *service) {
  service_t *s = service;
  for (uint64_t ticket = 0;; ticket++) {
    cell_t *cell = &s->ring[ticket % s->settings.capacity];
    while (atomic_load_explicit(&cell->turn, memory_order_acquire) != ticket + 1)
      continue;
    if (cell->request.waiter == 0)
      return NULL;
    answer(s, cell->request);
  }
}

/* Takes the whole queue at a time, in exchange for an empty one. */
static void *serve_queue(void *service) {
  service_t *s = service;
  for (request_t *spare = allocate(s, sizeof *spare);;) {
    lock(s);
    while (s->length == 0)
      must(pthread_cond_wait(&s->not_empty, &s->mutex) == 0, "pthread_cond_wait failed");
    request_t *batch = s->queue;
    size_t length = s->length;
    s->queue = spare, s->length = 0, spare = batch;
    unlock(s);
    if (batch[0].waiter == 0) {
      free(batch);
      return NULL;
    }
    for (size_t i = 0; i < length; i++)
      answer(s, batch[i]);
  }
}

service_t *service_start(settings_t settings) {
  service_t *s = aligned_alloc(_Alignof(service_t), sizeof *s);
  must(s != NULL, "out of memory");
  *s = (service_t){.settings = settings};
  s->bytes = calloc(1, sizeof(int64_t) + settings.bytes);
  must(s->bytes != NULL, "out of memory");
  s->ring = allocate(s, sizeof *s->ring);
  s->queue = allocate(s, sizeof *s->queue);
  must(pthread_mutex_init(&s->mutex, NULL) == 0 && pthread_cond_init(&s->not_empty, NULL) == 0 &&
           pthread_create(&s->thread, NULL, settings.polls ? serve_ring : serve_queue, s) == 0,
       "the C service did not start");
  return s;
}

void service_submit(service_t *s, uint64_t waiter, int64_t question) {
  request_t request = {waiter, question};
  if (s->settings.polls) {
    uint64_t ticket = atomic_fetch_add(&s->tickets, 1);
    cell_t *cell = &s->ring[ticket % s->settings.capacity];
    cell->request = request;
    atomic_store_explicit(&cell->turn, ticket + 1, memory_order_release);
    return;
  }
  lock(s);
  must(s->length < s->settings.capacity, "a request was answered twice");
  bool first = s->length == 0;
  s->queue[s->length++] = request;
  unlock(s);
  if (first)
    must(pthread_cond_signal(&s->not_empty) == 0, "pthread_cond_signal failed");
}

size_t service_stop(service_t *s) {
  service_submit(s, 0, 0);
  must(pthread_join(s->thread, NULL) == 0 && pthread_cond_destroy(&s->not_empty) == 0 &&
           pthread_mutex_destroy(&s->mutex) == 0,
       "the C service did not stop");
  size_t calls = s->call_count, room = s->settings.max_call_times;
  free(s->bytes);
  free(s->ring);
  free(s->queue);
  free(s);
  return calls < room ? calls : room;
}
