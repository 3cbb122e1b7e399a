/* The memory that parker_wake.c shares with the Go package. Private: it may change in any release.
 * Both sides reach every field atomically. */
#ifndef PARKER_WAKE_SHARED_H
#define PARKER_WAKE_SHARED_H

#include <stdint.h>

/* A token is (generation << INDEX_BITS | index) * SCRAMBLE, so that a number near a token, or a
 * part of one, is not another token. Generations start at 1. */
#define WAKE_INDEX_BITS 22
#define WAKE_SCRAMBLE 0x9e3779b97f4a7c15ull
#define WAKE_UNSCRAMBLE 0xf1de83e19937733dull

/* A slot's state is generation << INDEX_BITS, a status, and perhaps ARMED.
 *
 *   status    set by  leads to
 *   FREE      Go      QUIET or PENDING, of the next generation
 *   QUIET     Go      NOTIFIED; FREE, by Close
 *   NOTIFIED  C       NOTIFIED; QUIET, when Go takes the notice; FREE, by Close
 *   PENDING   Go      CLAIMED
 *   CLAIMED   either  DONE, once C has stored the result; FREE, if Go claimed it
 *   DONE      C       FREE, when Go takes the result */
enum {
  WAKE_FREE = 0,
  WAKE_QUIET = 2,
  WAKE_NOTIFIED = 3,
  WAKE_PENDING = 4,
  WAKE_CLAIMED = 5,
  WAKE_DONE = 6,
  WAKE_ARMED = 8 /* Go no longer looks for itself, and relies on the dispatcher */
};

typedef struct {
  _Alignas(8) uint64_t state;
  int64_t result;
} wake_slot_t;

/* The ready set is a tree of bits, 64 to a word: roots, then each chunk's branch, then its leaves.
 * A bit only says "look here", so a stale one is harmless. */
enum {
  WAKE_CHUNK_SLOTS = 64 * 64,
  WAKE_LINES = WAKE_CHUNK_SLOTS / 4,
  WAKE_SCATTER = 389, /* odd, which makes the order a permutation */
  WAKE_CHUNKS = (1 << WAKE_INDEX_BITS) / WAKE_CHUNK_SLOTS
};

typedef struct {
  _Alignas(8) uint64_t unused[16]; /* Go's checks for nil read the first line */
  uint64_t branch;
  uint64_t leaves[64];
  uint64_t padding[7];
  /* Slot i is at [i * (2 * i + WAKE_SCATTER) % WAKE_LINES][i / WAKE_LINES]. So those used first
   * have a cache line each, in an order that no prefetcher follows into slots that the other side
   * is using. */
  wake_slot_t slots[WAKE_LINES][4];
} wake_chunk_t;

typedef struct {
  _Alignas(8) uint64_t unused[16]; /* as above */

  /* Odd from when the dispatcher announces a sleep until that sleep has been rung or has ended. It
   * only grows, so no two sleeps have the same number. */
  uint64_t sleep;
  uint64_t roots[WAKE_CHUNKS / 64];
} wake_ready_t;

#ifndef _WIN32
#pragma GCC visibility push(hidden)
#endif

wake_ready_t *parker_wake_ready(void);

/* Takes the descriptor or event to ring, which must never block or be closed. Returns 0 or the
 * system's error number. */
int parker_wake_open(uintptr_t bell);

/* Adds a chunk of free slots, never to be freed, or returns NULL. One caller at a time. */
wake_chunk_t *parker_wake_grow(void);

/* Wakes the dispatcher, if it sleeps. */
void parker_wake_ring(void);

#ifndef _WIN32
#pragma GCC visibility pop
#endif

#endif
