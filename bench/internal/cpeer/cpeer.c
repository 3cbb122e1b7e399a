#include "cpeer.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#ifdef __GLIBC__
#include <gnu/libc-version.h>
#endif

void require(bool ok, const char *problem) {
  if (!ok) {
    printf("error %s\n", problem);
    exit(1);
  }
}

int64_t now(void) {
  struct timespec time;
  require(clock_gettime(CLOCK_MONOTONIC, &time) == 0, "clock_gettime failed");
  return time.tv_sec * (int64_t)1000000000 + time.tv_nsec;
}

void sleep_for(int64_t nanos) {
  struct timespec left = {.tv_sec = nanos / 1000000000, .tv_nsec = nanos % 1000000000};
  while (nanosleep(&left, &left) != 0)
    require(errno == EINTR, "nanosleep failed");
}

void add_sample(pass_t *pass, int64_t sample) {
  if (pass->sample_count < pass->max_samples)
    pass->samples[pass->sample_count++] = sample;
}

void repeat(pass_t *pass, int batch, void (*operation)(void *), void *argument) {
  int64_t start = now(), last = start;
  if (pass->sampled)
    batch = 1;
  do {
    for (int i = 0; i < batch; i++)
      operation(argument);
    int64_t at = now();
    if (pass->sampled)
      add_sample(pass, at - last);
    pass->ops += batch;
    pass->nanos = at - start;
    last = at;
  } while (pass->nanos < pass->length);
}

static void unpark_then_park(void *self) {
  parker_unpark(self);
  require(parker_park(false, 0) == PARKER_UNPARKED, "a park missed its permit");
}

void own_permit(pass_t *pass) {
  repeat(pass, 1000, unpark_then_park, parker_current());
  require(parker_park(false, 1) == PARKER_TIMED_OUT, "a park left its permit");
}

void overshoot(pass_t *pass, int64_t nanos) {
  int64_t pass_end = now() + pass->length;
  do {
    int64_t end = now() + nanos, left = nanos;
    for (int parks = 0; left > 0; left = end - now()) {
      require(parks++ < 3, "a timed park keeps returning early");
      parker_park(false, left);
    }
    add_sample(pass, -left);
    pass->nanos -= left;
    pass->ops++;
  } while (now() < pass_end);
}

static void *attach_and_end(void *unused) {
  (void)unused;
  return parker_attach(NULL);
}

static void start_one(void *unused) {
  pthread_t thread;
  void *attached;
  require(pthread_create(&thread, NULL, attach_and_end, unused) == 0, "pthread_create failed");
  require(pthread_join(thread, &attached) == 0 && attached != NULL, "a thread did not run");
}

void start_and_join(pass_t *pass) {
  repeat(pass, 8, start_one, NULL);
}

static _Alignas(128) pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

int lock_mutex(void) {
  return pthread_mutex_lock(&mutex);
}

int unlock_mutex(void) {
  return pthread_mutex_unlock(&mutex);
}

const char *libc_name(void) {
#ifdef __GLIBC__
  static char name[64];
  snprintf(name, sizeof name, "glibc %s", gnu_get_libc_version());
  return name;
#elif defined(__APPLE__)
  return "libSystem";
#else
  return "not glibc (musl does not name itself)";
#endif
}
