/* The benchmark's loops that run in C. Package worker describes each workload. */
#ifndef CPEER_H
#define CPEER_H

#include "parker.h"

#include <stddef.h>

typedef struct {
  int64_t length; /* in nanoseconds */
  bool sampled;
  int64_t *samples;
  size_t max_samples;

  int64_t ops, nanos;
  size_t sample_count;
} pass_t;

/* A broken contender or a failed call ends the process, with the worker's error line. */
void require(bool ok, const char *problem);
int64_t now(void);
void sleep_for(int64_t nanos);
void add_sample(pass_t *pass, int64_t sample);

/* Calls operation for the length of the pass, reading the clock once a batch unless it is sampled.
 */
void repeat(pass_t *pass, int batch, void (*operation)(void *), void *argument);

/* These run on a thread that has a Parker. */
void own_permit(pass_t *pass);
void overshoot(pass_t *pass, int64_t nanos);
void start_and_join(pass_t *pass);

typedef struct ring ring_t;
ring_t *ring_new(int size);
void ring_run(ring_t *ring, pass_t *pass);
void ring_free(ring_t *ring);

/* A C thread that sends Go the requests 1, 2, 3 and so on, and at the end LAST_REQUEST. */
typedef enum { BY_PARKER, BY_CALLBACK, BY_BARE_CALLBACK, BY_EVENTFD } route_t;
enum { LAST_REQUEST = -2 };
typedef struct {
  route_t route;
  parker_mode_t mode;
  parker_t *server, *client;
  int request_fd, reply_fd;
  int64_t gap; /* nanoseconds of sleep before each request, which are not timed */
  char apart[128];
  int64_t request, reply; /* atomic; whoever takes one leaves zero */
} link_t;
void client_run(link_t *link, pass_t *pass);

int lock_mutex(void);
int unlock_mutex(void);
const char *libc_name(void);

#endif /* CPEER_H */
