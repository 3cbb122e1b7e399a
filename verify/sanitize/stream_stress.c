/* Stresses parker_stream.c alone. The main thread stands in for the Go side, and takes the same
 * steps; a counter stands in for package wake. Rings are plain memory and are freed as soon as
 * their slot is vacated, so a sanitizer reports any access that the calls do not order. */
#undef NDEBUG
#include "parker_stream.h"
#include "shared.h"

#include <assert.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define GET(word) __atomic_load_n(word, __ATOMIC_SEQ_CST)
#define SET(word, value) __atomic_store_n(word, value, __ATOMIC_SEQ_CST)

enum { POSTERS = 3, STREAMS = 60, RING = 208, LONGEST = 41, ITEM = 3, EVENT = 77 };

static stream_slot_t *slot;
static unsigned char *ring;
static uint64_t token;

/* These are relaxed, so that they order nothing. */
static unsigned notices, accepted, handled;

static void tally(unsigned *counter) {
  __atomic_fetch_add(counter, 1, __ATOMIC_RELAXED);
}

bool parker_notify(uint64_t event) {
  if (event == EVENT)
    tally(&notices);
  return event == EVENT;
}

static bool vacated(void) {
  return GET(&slot->state) % STREAM_GENERATION == 0;
}

/* A lost notice is a hang. */
static void await(bool (*ready)(void)) {
  SET(&slot->sleeper, EVENT);
  for (unsigned seen; seen = GET(&notices), !ready();)
    while (GET(&notices) == seen)
      sched_yield();
  SET(&slot->sleeper, 0);
}

static void open_stream(uint64_t kind, uint32_t headers) {
  SET(&token, token + STREAM_GENERATION);
  ring = parker_stream_open(slot, token + kind, RING, RING, headers);
  assert(ring != NULL);
}

static void close_stream(void) {
  __atomic_fetch_and(&slot->state, ~(uint64_t)(STREAM_PORT | STREAM_FEED), __ATOMIC_SEQ_CST);
}

static void post_from_handler(int signal) {
  (void)signal;
  if (parker_post(GET(&token), NULL, 0) == 0)
    tally(&accepted), tally(&handled);
}

/* A message is its thread's number, and then its own, over and over. */
static void *post_until_closed(void *number) {
  for (unsigned n = 0;;) {
    unsigned char message[LONGEST];
    memset(message, n, sizeof message);
    message[0] = (uintptr_t)number;
    int result = parker_post(GET(&token), message, 2 + n % (LONGEST - 1));
    if (result == PARKER_CLOSED)
      return NULL;
    if (result == 0)
      tally(&accepted), n++;
    else
      sched_yield();
    if (n == 100 && GET(&token) / STREAM_GENERATION % 4 == 1)
      parker_close_port(GET(&token));
  }
}

static uint32_t *header(void) {
  return (uint32_t *)(ring + RING) + GET(&slot->head) % RING / STREAM_CELL;
}

static bool message_or_end(void) {
  return vacated() || GET(header()) != 0;
}

static void stress_port(void) {
  open_stream(STREAM_PORT, RING / STREAM_CELL);
  pthread_t threads[POSTERS];
  for (uintptr_t i = 0; i < POSTERS; i++)
    assert(pthread_create(&threads[i], NULL, post_until_closed, (void *)i) == 0);
  unsigned received = 0, next[POSTERS] = {0};
  for (; await(message_or_end), GET(header()) != 0; received++) {
    uint64_t head = GET(&slot->head);
    unsigned size = GET(header()) - 1, n = size > 0 ? next[ring[head % RING]]++ : 0;
    assert(size == 0 || size == 2 + n % (LONGEST - 1));
    for (unsigned i = 1; i < size; i++)
      assert(ring[(head + i) % RING] == n % 256);
    *header() = 0;
    SET(&slot->head, head + STREAM_CELL * (size > 0 ? (size - 1) / STREAM_CELL + 1 : 1));
    if (received % 16 == 0)
      pthread_kill(threads[received % POSTERS], SIGUSR1); /* which may have ended */
    if (received == 400)
      close_stream();
  }
  free(ring);
  for (int i = 0; i < POSTERS; i++)
    assert(pthread_join(threads[i], NULL) == 0);
  assert(received == __atomic_exchange_n(&accepted, 0, __ATOMIC_RELAXED));
}

static void *read_until_closed(void *unused) {
  for (unsigned char items[7 * ITEM], next = 0;;) {
    ptrdiff_t n = parker_read(GET(&token), items, ITEM, 7);
    if (n == PARKER_CLOSED)
      return unused;
    for (ptrdiff_t i = 0; i < n * ITEM; i++)
      assert(items[i] == next++);
    if (n == 0)
      sched_yield();
  }
}

static bool room(void) {
  return !vacated() && GET(&slot->tail) - GET(&slot->head) < RING;
}

static void stress_feed(void) {
  open_stream(STREAM_FEED, 0);
  pthread_t thread;
  assert(pthread_create(&thread, NULL, read_until_closed, NULL) == 0);
  for (uint64_t tail = 0; tail < 10 * RING; SET(&slot->tail, ++tail)) {
    await(room);
    ring[tail % RING] = tail;
  }
  close_stream();
  await(vacated);
  free(ring);
  assert(pthread_join(thread, NULL) == 0);
}

int main(void) {
  alarm(120);
  assert(parker_post(STREAM_GENERATION, NULL, 0) == PARKER_CLOSED);
  assert((slot = parker_stream_grow()) != NULL);
  assert(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = post_from_handler}, NULL) == 0);
  for (int i = 0; i < STREAMS; i++)
    stress_port(), stress_feed();
  assert(notices > 0 && handled > 0);
  return 0;
}
