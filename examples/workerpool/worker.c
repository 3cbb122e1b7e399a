#include "worker.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { STARTING, IDLE, ASSIGNED, FINISHED };

struct worker {
  pthread_t thread;
  const char *name; /* read only while STARTING */
  parker_t *owner, *parker;
  atomic_int phase; /* storing it hands the other fields to the other thread */
  int attach_error, limit, primes;
};

static int count_primes(int limit) {
  int primes = 0;
  for (int n = 2; n < limit; n++) {
    int divisor = 2;
    while (divisor <= n / divisor && n % divisor != 0)
      divisor++;
    primes += divisor > n / divisor;
  }
  return primes;
}

/* Publish first, unpark second. This thread never enters Go. */
static void report(worker_t *worker, int phase) {
  atomic_store(&worker->phase, phase);
  parker_unpark(worker->owner);
}

static void *work(void *argument) {
  worker_t *worker = argument;
  worker->parker = parker_retain(parker_attach(worker->name));
  worker->attach_error = worker->parker == NULL ? errno : 0;
  report(worker, IDLE);
  while (worker->parker != NULL && !parker_clear_interrupt()) {
    if (atomic_load(&worker->phase) == ASSIGNED) {
      worker->primes = count_primes(worker->limit);
      report(worker, FINISHED);
    } else {
      parker_park(false, 0);
    }
  }
  return NULL; /* which detaches the thread */
}

static void free_worker(worker_t *worker) {
  parker_release(worker->parker);
  parker_release(worker->owner);
  free(worker);
}

worker_t *worker_start(const char *name) {
  worker_t *worker = calloc(1, sizeof *worker);
  if (worker == NULL)
    return NULL;
  worker->name = name;
  worker->owner = parker_retain(parker_current());
  int error = worker->owner == NULL ? EPERM : pthread_create(&worker->thread, NULL, work, worker);
  if (error != 0) {
    free_worker(worker);
    errno = error;
    return NULL;
  }
  while (atomic_load(&worker->phase) == STARTING)
    parker_park(false, 0);
  error = worker->attach_error;
  if (error != 0) {
    worker_join(worker);
    errno = error;
    return NULL;
  }
  return worker;
}

parker_t *worker_parker(worker_t *worker) {
  return worker->parker;
}

void worker_assign(worker_t *worker, int limit) {
  worker->limit = limit;
  atomic_store(&worker->phase, ASSIGNED);
  parker_unpark(worker->parker);
}

bool worker_collect(worker_t *worker, int *primes) {
  if (atomic_load(&worker->phase) != FINISHED)
    return false;
  *primes = worker->primes;
  atomic_store(&worker->phase, IDLE);
  return true;
}

void worker_join(worker_t *worker) {
  if (pthread_join(worker->thread, NULL) != 0)
    abort();
  free_worker(worker);
}
