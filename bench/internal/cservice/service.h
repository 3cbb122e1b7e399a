/* An asynchronous C library in miniature: one thread that answers requests. It sleeps on a queue
 * under a mutex, as most do, or polls a lock-free ring, as storage engines do. */
#ifndef SERVICE_H
#define SERVICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  bool by_callback; /* or else by parker_complete */
  bool polls;
  int64_t pause;   /* if not 0, it sleeps so long before each answer, which is then the time */
  size_t bytes;    /* if not 0, each answer is so many bytes, which begin with the result */
  size_t capacity; /* the most requests that are ever in flight */

  int64_t *call_times; /* if not NULL, takes the time of each answering call */
  size_t max_call_times;
} settings_t;

typedef struct service service_t;

service_t *service_start(settings_t settings);
void service_submit(service_t *service, uint64_t waiter, int64_t question);

/* Frees the service, which must have no request in flight, and returns how many call times it took.
 */
size_t service_stop(service_t *service);

int64_t service_clock(void);

#endif
