/* A libuv loop on a thread of its own, which takes reads from any thread. */
#ifndef LOOP_H
#define LOOP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct loop loop_t;
typedef struct request request_t;

/* Called on the loop's thread, with a count of bytes or a negative errno, once libuv has finished
 * with the request. It has the type of parker_complete. */
typedef bool (*finish_t)(uint64_t waiter, int64_t result);

/* Returns NULL and sets errno if it fails. */
loop_t *loop_start(void);

/* Waits for every read, and frees the loop. */
void loop_stop(loop_t *loop);

/* Queues a read, from the file's position if offset is -1. Returns NULL if there is no memory. */
request_t *loop_read(loop_t *loop, int fd, size_t length, int64_t offset, finish_t finish,
                     uint64_t waiter);

const char *request_data(const request_t *request);
void request_free(request_t *request);
long requests_alive(void);

#endif
