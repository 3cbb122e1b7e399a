/* A C thread that counts primes, one job at a time, for the goroutine that started it. */
#ifndef WORKER_H
#define WORKER_H

#include "parker.h"

typedef struct worker worker_t;

/* Starts a worker that unparks the calling thread after each job. NULL and errno on failure. */
worker_t *worker_start(const char *name);

/* The worker's Parker, valid until worker_join. Interrupt it to make the worker exit. */
parker_t *worker_parker(worker_t *worker);

/* Hands an idle worker its next job. */
void worker_assign(worker_t *worker, int limit);

/* If the job is finished, stores the number of primes below its limit, and the worker is idle. */
bool worker_collect(worker_t *worker, int *primes);

/* Waits for the worker to exit, and frees it. */
void worker_join(worker_t *worker);

#endif /* WORKER_H */
