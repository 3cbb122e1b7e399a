/* The memory that parker_stream.c shares with the Go package. Private: it may change in any
 * release. Both sides reach every field, and every header, atomically. */
#ifndef PARKER_STREAM_SHARED_H
#define PARKER_STREAM_SHARED_H

#include <stdint.h>

/* A token is its slot's index plus a multiple of STREAM_GENERATION, which grows with each use of
 * the slot. The slot's state is that same multiple, a kind, and the number of C calls inside.
 *
 *   kind          calls  means
 *   PORT or FEED  any    open: calls may enter
 *   none          some   closed, by Go or by C: the ring must stay
 *   none          none   vacated: C will never touch the ring again, so Go may free it */
enum {
  STREAM_GENERATION = 1 << 20,
  STREAM_PORT = 1 << 19,
  STREAM_FEED = 1 << 18,
  STREAM_CALLS = STREAM_FEED - 1,

  STREAM_CHUNK_SLOTS = 256,
  STREAM_CHUNKS = 512,

  /* In a port's ring a message takes one cell or more, and may wrap around the end. After the ring
   * comes a uint32_t for each cell, its header. That is the size plus 1 while a complete message
   * begins in the cell, and otherwise 0. Among the messages, headers would make Go zero them all.
   */
  STREAM_CELL = 16
};

/* A slot is never freed. Its fields are grouped in cache lines by who writes them in a port. */
typedef struct {
  _Alignas(8) uint64_t sleeper; /* the token of the wake.Event to notify after a call, or 0 */
  uint32_t capacity, ring_size;
  unsigned char *ring;

  _Alignas(64) uint64_t state;
  uint64_t tail;       /* bytes ever reserved in a port, or written to a feed */
  uint64_t known_head; /* an earlier head, which spares most posts the receiver's cache line */
  uint64_t misses;     /* posts refused, or reads that came up short */

  _Alignas(128) uint64_t head; /* bytes ever taken out, but for those that Go withholds */
} stream_slot_t;

#ifndef _WIN32
#pragma GCC visibility push(hidden)
#endif

/* Adds a chunk of vacated slots, or returns NULL. One caller at a time. */
stream_slot_t *parker_stream_grow(void);

/* Gives a vacated slot an empty ring, and then the state. Returns the ring, which the caller frees
 * once the slot is vacated again, or NULL. */
void *parker_stream_open(stream_slot_t *slot, uint64_t state, uint32_t capacity, uint32_t ring_size,
                         uint32_t header_count);

#ifndef _WIN32
#pragma GCC visibility pop
#endif

#endif
