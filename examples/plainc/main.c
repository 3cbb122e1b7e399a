/* The Parker with no Go: a permit, a timeout, a wake-up and an interrupt.
 * docs/embedding.md builds it. */
#include "parker.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static parker_t *main_thread;
static _Atomic(parker_t *) sleeper; /* a reference that the sleeper takes for main */

static void check(int error, const char *call) {
  if (error != 0) {
    fprintf(stderr, "%s: %s\n", call, strerror(error));
    exit(1);
  }
}

static parker_t *attach_and_retain(const char *name) {
  parker_t *self = parker_attach(name);
  check(self == NULL ? errno : 0, "parker_attach");
  return parker_retain(self);
}

static void *sleep_until_interrupted(void *unused) {
  atomic_store(&sleeper, attach_and_retain("sleeper"));
  parker_unpark(main_thread);
  while (!parker_clear_interrupt())
    parker_park(false, 0);
  puts("the sleeper was interrupted");
  return unused;
}

int main(void) {
  main_thread = attach_and_retain("main");

  parker_unpark(main_thread);
  parker_unpark(main_thread);
  if (parker_park(false, 0) == PARKER_UNPARKED)
    puts("an unpark that comes first is kept");
  if (parker_park(false, 1000000) == PARKER_TIMED_OUT)
    puts("but two make only one permit");

  pthread_t thread;
  check(pthread_create(&thread, NULL, sleep_until_interrupted, NULL), "pthread_create");
  while (atomic_load(&sleeper) == NULL)
    parker_park(false, 0);
  puts("the sleeper has attached");
  parker_interrupt(sleeper);
  check(pthread_join(thread, NULL), "pthread_join");

  parker_release(sleeper);
  parker_release(main_thread);
  parker_detach();
  return 0;
}
