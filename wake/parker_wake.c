/* The producer's half of package wake. The consumer's half is in Go.
 *
 * Every access is sequentially consistent. A producer writes the slot, then the ready set from leaf
 * to root, and then reads the sleep word. The dispatcher writes the sleep word, and then takes the
 * ready set from root to leaf. So either it finds the slot, or the producer finds it asleep. The
 * caller's data goes with the write to the slot, which is therefore never skipped.
 *
 * No producer leaves a step to another that has begun it, since that one may be stopped for ever.
 * A step is skipped only when its effect is already there. The exception is the store of a result,
 * which only the winner knows. */
#define _DEFAULT_SOURCE

#include "parker_wake.h"
#include "platform.h"
#include "shared.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(__GCC_ATOMIC_LLONG_LOCK_FREE == 2, "64-bit atomics must take no lock");

#define LOAD(word) __atomic_load_n(word, __ATOMIC_SEQ_CST)
#define STORE(word, value) __atomic_store_n(word, value, __ATOMIC_SEQ_CST)
#define REPLACE(word, expected, value)                                                             \
  __atomic_compare_exchange_n(word, expected, value, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)

enum { FLAGS = WAKE_ARMED | WAKE_HAS_BYTES | WAKE_TOO_LARGE | WAKE_NO_MEMORY };

static _Alignas(128) wake_ready_t ready;

static _Alignas(128) struct {
  _Alignas(8) uint64_t unscramble; /* the inverse of the tokens' factor */
  uintptr_t bell;
  uint32_t chunk_count;
  wake_chunk_t *chunks[WAKE_CHUNKS];
} table;

/* Where a token points, and the generation that it expects there, as the state holds it. */
typedef struct {
  wake_chunk_t *chunk;
  wake_slot_t *slot;
  uint32_t index;
  uint64_t generation;
} place_t;

static inline bool find(uint64_t token, place_t *place) {
  uint64_t plain = token * LOAD(&table.unscramble);
  place->index = plain % (1 << WAKE_INDEX_BITS);
  place->generation = plain - place->index;
  if (place->index / WAKE_CHUNK_SLOTS >= LOAD(&table.chunk_count))
    return false;
  place->chunk = LOAD(&table.chunks[place->index / WAKE_CHUNK_SLOTS]);
  place->slot = &place->chunk->slots[place->index % WAKE_CHUNK_SLOTS];
  return true;
}

static bool is(uint64_t state, const place_t *place, uint64_t status) {
  return (state & ~(uint64_t)FLAGS) == (place->generation | status);
}

static void set_bit(uint64_t *word, uint32_t bit) {
  uint64_t mask = (uint64_t)1 << bit % 64;
  if ((LOAD(word) & mask) == 0)
    __atomic_fetch_or(word, mask, __ATOMIC_SEQ_CST);
}

static void mark_ready(const place_t *place) {
  uint32_t leaf = place->index / 64, chunk = place->index / WAKE_CHUNK_SLOTS;
  set_bit(&place->chunk->leaves[leaf % 64], place->index);
  set_bit(&place->chunk->branch, leaf);
  set_bit(&ready.roots[chunk / 64], chunk);
}

/* The sleep is marked as rung only after the write, and only if it is still the same sleep. */
void parker_wake_ring(void) {
  uint64_t sleep = LOAD(&ready.sleep);
  if (sleep % 2 == 1 && ring_bell(LOAD(&table.bell)) == 0)
    REPLACE(&ready.sleep, &sleep, sleep + 1);
}

static void announce(const place_t *place, uint64_t state) {
  mark_ready(place);
  if (state & WAKE_ARMED)
    parker_wake_ring();
}

static bool notify(const place_t *place) {
  uint64_t state = LOAD(&place->slot->state);
  do {
    if (!is(state, place, WAKE_QUIET) && !is(state, place, WAKE_NOTIFIED))
      return false;
  } while (!REPLACE(&place->slot->state, &state, state | WAKE_NOTIFIED));
  announce(place, state);
  return true;
}

/* A result that is there already is announced again, since its producer may have been stopped. */
static bool is_pending(const place_t *place, uint64_t state) {
  if (is(state, place, WAKE_DONE))
    announce(place, state);
  return is(state, place, WAKE_PENDING);
}

static bool complete(const place_t *place, int64_t result, wake_bytes_t *bytes, uint64_t flag) {
  wake_slot_t *slot = place->slot;
  uint64_t state = LOAD(&slot->state);
  do {
    if (!is_pending(place, state))
      return false;
  } while (!REPLACE(&slot->state, &state, state + (WAKE_CLAIMED - WAKE_PENDING)));
  if (bytes != NULL) /* either store is published by the change to DONE */
    __atomic_store_n(&slot->bytes, bytes, __ATOMIC_RELAXED);
  else
    __atomic_store_n(&slot->result, result, __ATOMIC_RELAXED);
  state = __atomic_add_fetch(&slot->state, WAKE_DONE - WAKE_CLAIMED + flag, __ATOMIC_SEQ_CST);
  announce(place, state);
  return true;
}

/* Copies before it claims, so that a claim stays a few instructions long. */
static bool complete_bytes(const place_t *place, int64_t result, const void *data, size_t size) {
  if (data == NULL || size == 0)
    return complete(place, result, NULL, 0);
  if (size > WAKE_MAX_BYTES)
    return complete(place, result, NULL, WAKE_TOO_LARGE);
  if (!is_pending(place, LOAD(&place->slot->state)))
    return false;
  wake_bytes_t *bytes = malloc(sizeof *bytes + size);
  if (bytes == NULL)
    return complete(place, result, NULL, WAKE_NO_MEMORY);
  *bytes = (wake_bytes_t){result, size};
  memcpy(bytes + 1, data, size);
  bool won = complete(place, result, bytes, WAKE_HAS_BYTES);
  if (!won)
    free(bytes);
  return won;
}

EXPORTED bool parker_notify(uint64_t event) {
  place_t place;
  int type = defer_cancellation();
  bool notified = find(event, &place) && notify(&place);
  restore_cancellation(type);
  return notified;
}

EXPORTED bool parker_complete(uint64_t completion, int64_t result) {
  place_t place;
  int type = defer_cancellation();
  bool completed = find(completion, &place) && complete(&place, result, NULL, 0);
  restore_cancellation(type);
  return completed;
}

EXPORTED bool parker_complete_bytes(uint64_t completion, int64_t result, const void *data,
                                    size_t size) {
  place_t place;
  int saved_errno = errno;
  int type = defer_cancellation();
  bool completed = find(completion, &place) && complete_bytes(&place, result, data, size);
  restore_cancellation(type);
  errno = saved_errno; /* malloc may have set it */
  return completed;
}

wake_ready_t *parker_wake_ready(void) {
  return &ready;
}

/* A child has no goroutines to wake, and may give the bell's number to another file. */
static void refuse_all_tokens(void) {
  STORE(&table.chunk_count, 0);
}

int parker_wake_open(uintptr_t bell, uint64_t factor) {
  uint64_t inverse = factor;
  while (factor * inverse != 1)
    inverse *= 2 - factor * inverse; /* Newton's step, which doubles the bits that are right */
  STORE(&table.unscramble, inverse);
  STORE(&table.bell, bell);
  /* One ring for nothing, so that no producer is the first to need the dynamic linker. */
  int type = defer_cancellation();
  int error = ring_bell(bell);
  restore_cancellation(type);
  return error != 0 ? error : on_fork(refuse_all_tokens);
}

wake_chunk_t *parker_wake_grow(void) {
  uint32_t count = LOAD(&table.chunk_count);
  char *memory = count == WAKE_CHUNKS ? NULL : malloc(sizeof(wake_chunk_t) + 64);
  if (memory == NULL)
    return NULL;
  wake_chunk_t *chunk = (wake_chunk_t *)(memory + -(uintptr_t)memory % 64); /* on a cache line */
  memset(chunk, 0, sizeof *chunk); /* which also spares producers the page faults */
  STORE(&table.chunks[count], chunk);
  STORE(&table.chunk_count, count + 1);
  return chunk;
}
