/* The memory that parker_wake.c shares with the Go package. Private: it may change in any release.
 * Both sides reach every field atomically. */
#ifndef PARKER_WAKE_SHARED_H
#define PARKER_WAKE_SHARED_H

#include <stdint.h>

/* A token is (generation << INDEX_BITS | index) times a random odd factor, so that neither a number
 * near a token nor a token of another copy of this code is valid. Generations start at 1. */
#define WAKE_INDEX_BITS 22

#define WAKE_MAX_BYTES (1 << 30)

/* A slot's state is generation << INDEX_BITS, a status, and perhaps flags.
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
  WAKE_ARMED = 8, /* Go no longer looks for itself, and relies on the dispatcher */

  /* At most one of these comes with DONE, to say what became of the caller's bytes. */
  WAKE_HAS_BYTES = 16,
  WAKE_TOO_LARGE = 32,
  WAKE_NO_MEMORY = 64
};

/* The head of a block from malloc, which the bytes follow. Go frees it when it takes the result. */
typedef struct {
  int64_t result;
  uint64_t size;
} wake_bytes_t;

typedef struct {
  _Alignas(8) uint64_t state;
  union {
    int64_t result;
    wake_bytes_t *bytes; /* with HAS_BYTES */
  };
} wake_slot_t;

/* The ready set is a tree of bits, 64 to a word: roots, then each chunk's branch, then its leaves.
 * A bit only says "look here", so a stale one is harmless. */
enum { WAKE_CHUNK_SLOTS = 64 * 64, WAKE_CHUNKS = (1 << WAKE_INDEX_BITS) / WAKE_CHUNK_SLOTS };

typedef struct {
  _Alignas(8) uint64_t unused[16]; /* Go's checks for nil read the first line */
  uint64_t branch;
  uint64_t leaves[64];
  uint64_t padding[7];
  wake_slot_t slots[WAKE_CHUNK_SLOTS];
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

/* Takes the descriptor or event to ring, which must never block or be closed, and the tokens'
 * factor. Returns 0 or the system's error number. */
int parker_wake_open(uintptr_t bell, uint64_t factor);

/* Adds a chunk of free slots, never to be freed, or returns NULL. One caller at a time. */
wake_chunk_t *parker_wake_grow(void);

/* Wakes the dispatcher, if it sleeps. */
void parker_wake_ring(void);

#ifndef _WIN32
#pragma GCC visibility pop
#endif

#endif
