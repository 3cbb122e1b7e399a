/* The C half of package stream.
 *
 * A call counts itself into the slot's state, works on the ring, counts itself out, and then reads
 * the sleeper. A goroutine writes the sleeper, reads the state, and then looks at the ring. Those
 * accesses to the state and the sleeper are sequentially consistent, so either the goroutine sees
 * the call's work, or the call notifies the goroutine. Only Go clears the sleeper, so that no call
 * leaves its notice to another, which may be stopped for ever.
 *
 * The bytes of a ring change hands by a release and an acquire: of a message's header or a feed's
 * tail on the way in, and of the head on the way out. */
#define _DEFAULT_SOURCE

#include "parker_stream.h"
#include "../wake/parker_wake.h"
#include "../wake/platform.h"
#include "shared.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(__GCC_ATOMIC_LLONG_LOCK_FREE == 2, "64-bit atomics must take no lock");

#define LOAD(word) __atomic_load_n(word, __ATOMIC_SEQ_CST)
#define RELEASE(word, value) __atomic_store_n(word, value, __ATOMIC_RELEASE)
#define ADD(word, value) __atomic_fetch_add(word, value, __ATOMIC_SEQ_CST)
#define REPLACE(word, expected, value)                                                             \
  __atomic_compare_exchange_n(word, expected, value, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)

enum { CACHE_LINE = 64, SMALLEST_PAGE = 4096 };

static uint32_t chunk_count;
static stream_slot_t *chunks[STREAM_CHUNKS];

/* A call that is counted in a slot's state. */
typedef struct {
  stream_slot_t *slot;
  bool alone;
  int cancellation; /* the type to restore */
} call_t;

static inline bool enter(call_t *call, uint64_t token, uint64_t kind) {
  uint32_t index = token % STREAM_GENERATION;
  if (index / STREAM_CHUNK_SLOTS >= LOAD(&chunk_count))
    return false;
  call->slot = LOAD(&chunks[index / STREAM_CHUNK_SLOTS]) + index % STREAM_CHUNK_SLOTS;
  call->cancellation = defer_cancellation();
  uint64_t open = token - index + kind, state = LOAD(&call->slot->state);
  while ((state & ~(uint64_t)STREAM_CALLS) == open) {
    call->alone = state == open;
    if (REPLACE(&call->slot->state, &state, state + 1))
      return true;
  }
  restore_cancellation(call->cancellation);
  return false;
}

/* The slot may be another stream's by the time of the notice, which then only makes Go look. */
static inline void leave(const call_t *call) {
  ADD(&call->slot->state, -1);
  uint64_t sleeper = LOAD(&call->slot->sleeper);
  if (sleeper != 0)
    parker_notify(sleeper);
  restore_cancellation(call->cancellation);
}

static size_t least(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

static void copy_in(stream_slot_t *slot, size_t at, const unsigned char *from, size_t size) {
  size_t first = least(size, LOAD(&slot->ring_size) - at);
  if (first > 0)
    memcpy(LOAD(&slot->ring) + at, from, first);
  if (size > first)
    memcpy(LOAD(&slot->ring), from + first, size - first);
}

static void copy_out(stream_slot_t *slot, size_t at, unsigned char *to, size_t size) {
  size_t first = least(size, LOAD(&slot->ring_size) - at);
  if (first > 0)
    memcpy(to, LOAD(&slot->ring) + at, first);
  if (size > first)
    memcpy(to + first, LOAD(&slot->ring), size - first);
}

/* Whether the ring has room up to the position. A late store may put known_head back, which only
 * costs the next post a look at the head. */
static bool has_room(stream_slot_t *slot, uint64_t end) {
  uint32_t ring_size = LOAD(&slot->ring_size);
  if (end <= LOAD(&slot->known_head) + ring_size)
    return true;
  uint64_t head = LOAD(&slot->head);
  RELEASE(&slot->known_head, head);
  return end <= head + ring_size;
}

/* Asks for the free cache lines that a next message of the same span would fill. The receiver's
 * core has them, and leave would wait for each: see the benchmark's row port-2k-1. */
static void prefetch(stream_slot_t *slot, uint64_t tail, size_t span) {
#ifdef __x86_64__
  size_t ring_size = LOAD(&slot->ring_size), at = tail % ring_size;
  if (tail + span > LOAD(&slot->known_head) + ring_size)
    return;
  const unsigned char *next = LOAD(&slot->ring) + at;
  size_t size = least(least(span, SMALLEST_PAGE), ring_size - at);
  for (size_t line = CACHE_LINE; line < size; line += CACHE_LINE)
    __asm__("prefetchw (%0)" : : "r"(next + line));
#else
  (void)slot, (void)tail, (void)span;
#endif
}

static int post(stream_slot_t *slot, const void *data, size_t size) {
  if (size > LOAD(&slot->capacity))
    return PARKER_TOO_LARGE;
  size_t span = size == 0 ? STREAM_CELL : (size + STREAM_CELL - 1) / STREAM_CELL * STREAM_CELL;
  uint64_t tail = LOAD(&slot->tail);
  do {
    if (!has_room(slot, tail + span))
      return PARKER_FULL;
  } while (!REPLACE(&slot->tail, &tail, tail + span));
  size_t at = tail % LOAD(&slot->ring_size);
  uint32_t *headers = (uint32_t *)(LOAD(&slot->ring) + LOAD(&slot->ring_size));
  copy_in(slot, at, data, size);
  RELEASE(&headers[at / STREAM_CELL], (uint32_t)size + 1);
  prefetch(slot, tail + span, span);
  return 0;
}

static ptrdiff_t read_items(stream_slot_t *slot, void *items, size_t size, size_t count) {
  if (size > LOAD(&slot->capacity))
    return PARKER_TOO_LARGE;
  uint64_t head = LOAD(&slot->head);
  count = least(count, (LOAD(&slot->tail) - head) / size);
  copy_out(slot, head % LOAD(&slot->ring_size), items, count * size);
  RELEASE(&slot->head, head + count * size);
  return (ptrdiff_t)count;
}

EXPORTED int parker_post(uint64_t port, const void *data, size_t size) {
  call_t call;
  if (!enter(&call, port, STREAM_PORT))
    return PARKER_CLOSED;
  int result = post(call.slot, data, size);
  if (result != 0)
    ADD(&call.slot->misses, 1);
  leave(&call);
  return result;
}

EXPORTED bool parker_close_port(uint64_t port) {
  call_t call;
  if (!enter(&call, port, STREAM_PORT))
    return false;
  uint64_t state = __atomic_fetch_and(&call.slot->state, ~(uint64_t)STREAM_PORT, __ATOMIC_SEQ_CST);
  leave(&call);
  return (state & STREAM_PORT) != 0;
}

EXPORTED ptrdiff_t parker_read(uint64_t feed, void *items, size_t size, size_t count) {
  call_t call;
  if (!enter(&call, feed, STREAM_FEED))
    return PARKER_CLOSED;
  ptrdiff_t result = 0;
  if (size > 0 && count > 0) {
    if (call.alone)
      result = read_items(call.slot, items, size, count);
    if (result < 0 || (size_t)result < count)
      ADD(&call.slot->misses, 1);
  }
  leave(&call);
  return result;
}

/* Returns zeroed memory whose pages have been written, so that no call takes their faults. */
static void *allocate(size_t size) {
  volatile unsigned char *memory = calloc(1, size);
  for (size_t at = 0; memory != NULL && at < size + SMALLEST_PAGE; at += SMALLEST_PAGE)
    memory[least(at, size - 1)] = 0;
  return (void *)memory;
}

/* Calls what the calls will, so that none of them is the first to need the dynamic linker. */
static void rehearse(void) {
  static volatile size_t one = 1;
  static char bytes[2];
  memcpy(&bytes[0], &bytes[1], one);
  restore_cancellation(defer_cancellation());
  parker_notify(0);
}

/* A child has no goroutines, so nobody would receive what it posts. */
static void refuse_all_tokens(void) {
  RELEASE(&chunk_count, 0);
}

stream_slot_t *parker_stream_grow(void) {
  uint32_t count = LOAD(&chunk_count);
  if (count == STREAM_CHUNKS || (count == 0 && on_fork(refuse_all_tokens) != 0))
    return NULL;
  rehearse();
  char *memory = allocate((STREAM_CHUNK_SLOTS + 1) * sizeof(stream_slot_t));
  if (memory == NULL)
    return NULL;
  stream_slot_t *chunk = (void *)(memory + -(uintptr_t)memory % _Alignof(stream_slot_t));
  RELEASE(&chunks[count], chunk);
  RELEASE(&chunk_count, count + 1);
  return chunk;
}

void *parker_stream_open(stream_slot_t *slot, uint64_t state, uint32_t capacity, uint32_t ring_size,
                         uint32_t header_count) {
  unsigned char *ring = allocate(ring_size + header_count * sizeof(uint32_t));
  if (ring == NULL)
    return NULL;
  RELEASE(&slot->sleeper, 0);
  RELEASE(&slot->capacity, capacity);
  RELEASE(&slot->ring_size, ring_size);
  RELEASE(&slot->ring, ring);
  RELEASE(&slot->tail, 0);
  RELEASE(&slot->known_head, 0);
  RELEASE(&slot->misses, 0);
  RELEASE(&slot->head, 0);
  RELEASE(&slot->state, state);
  return ring;
}
