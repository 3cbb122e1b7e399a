/* Stresses parker_wake.c alone. The main thread stands in for the Go side, and takes the same
 * steps. Payloads are plain memory, so ThreadSanitizer reports any hand-over that the calls do not
 * order. */
#include "parker_wake.h"
#include "shared.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LOAD(word) __atomic_load_n(word, __ATOMIC_SEQ_CST)
#define SWAP(word, value) __atomic_exchange_n(word, value, __ATOMIC_SEQ_CST)
/* For the test's own signalling, which must order nothing. */
#define PEEK(word) __atomic_load_n(word, __ATOMIC_RELAXED)

#define REQUIRE(holds)                                                                             \
  do {                                                                                             \
    if (!(holds)) {                                                                                \
      fprintf(stderr, "wake_stress.c:%d: %s\n", __LINE__, #holds);                                 \
      abort();                                                                                     \
    }                                                                                              \
  } while (0)

enum { PRODUCERS = 3, ROUNDS = 3000, BYTES = 1 << 16, COMPLETION = 0, EVENT = 1, NOISE = 64 };

#define FACTOR 0x9e3779b97f4a7c15ull

static wake_chunk_t *chunk;
static int bell[2];

/* Each round, every producer races for one completion, and then notifies one event. In odd rounds
 * the results have bytes, and LeakSanitizer reports any copy that a loser leaves. */
static int round_begun, notices_given;
static int before_result[ROUNDS + 1][PRODUCERS], before_notice[ROUNDS + 1][PRODUCERS];
static int wins, sleeps;

static wake_slot_t *slot(unsigned i) {
  return &chunk->slots[i];
}

static uint64_t generation(int number) {
  return (uint64_t)number << WAKE_INDEX_BITS;
}

static uint64_t token(unsigned index, int number) {
  return (generation(number) | index) * FACTOR;
}

static void notify_from_handler(int signal) {
  (void)signal;
  REQUIRE(parker_notify(token(NOISE, 1)));
}

static void *produce(void *argument) {
  int self = (int)(intptr_t)argument;
  for (int round = 1; round <= ROUNDS; round++) {
    while (LOAD(&round_begun) < round)
      sched_yield();
    REQUIRE(!parker_complete(token(COMPLETION, round - 1), self));
    before_result[round][self] = round;
    unsigned char bytes[BYTES];
    memset(bytes, self, sizeof bytes);
    if (round % 2 == 1 ? parker_complete_bytes(token(COMPLETION, round), self, bytes, sizeof bytes)
                       : parker_complete(token(COMPLETION, round), self))
      __atomic_fetch_add(&wins, 1, __ATOMIC_RELAXED);
    before_notice[round][self] = round;
    REQUIRE(parker_notify(token(EVENT, round)));
    __atomic_fetch_add(&notices_given, 1, __ATOMIC_RELAXED);
  }
  return NULL;
}

/* Returns when the ready set has pointed to the slot, and that has the state. */
static void await_state(unsigned index, uint64_t state) {
  wake_ready_t *ready = parker_wake_ready();
  for (;;) {
    SWAP(&ready->roots[0], 0);
    if ((SWAP(&chunk->branch, 0) & 1) && (SWAP(&chunk->leaves[0], 0) >> index & 1) &&
        LOAD(&slot(index)->state) == state)
      return;
    uint64_t sleep = __atomic_add_fetch(&ready->sleep, 1, __ATOMIC_SEQ_CST);
    if (LOAD(&ready->roots[0]) == 0) {
      char rings[256];
      REQUIRE(read(bell[0], rings, sizeof rings) > 0 || errno == EINTR);
      sleeps++;
    }
    SWAP(&ready->sleep, sleep + 1);
  }
}

static void consume(int round, pthread_t to_signal) {
  SWAP(&slot(COMPLETION)->state, generation(round) | WAKE_PENDING | WAKE_ARMED);
  SWAP(&slot(EVENT)->state, generation(round) | WAKE_QUIET);
  REQUIRE(pthread_kill(to_signal, SIGUSR1) == 0);
  SWAP(&round_begun, round);

  uint64_t done = generation(round) | WAKE_DONE | WAKE_ARMED;
  if (round % 2 == 1) {
    await_state(COMPLETION, done | WAKE_HAS_BYTES);
    wake_bytes_t *copy = PEEK(&slot(COMPLETION)->bytes);
    REQUIRE(before_result[round][copy->result] == round && copy->size == BYTES);
    REQUIRE(((unsigned char *)(copy + 1))[BYTES - 1] == copy->result);
    free(copy);
  } else {
    await_state(COMPLETION, done);
    REQUIRE(before_result[round][PEEK(&slot(COMPLETION)->result)] == round);
  }

  /* All but the first of these notices merge, and must still publish their writes. */
  while (PEEK(&notices_given) < round * PRODUCERS)
    sched_yield();
  REQUIRE(SWAP(&slot(EVENT)->state, WAKE_FREE) == (generation(round) | WAKE_NOTIFIED));
  for (int i = 0; i < PRODUCERS; i++)
    REQUIRE(before_notice[round][i] == round);
}

int main(void) {
  alarm(120);
  REQUIRE(pipe(bell) == 0 && fcntl(bell[1], F_SETFL, O_NONBLOCK) == 0);
  REQUIRE(!parker_notify(token(EVENT, 1)));
  REQUIRE(parker_wake_open(bell[1], FACTOR) == 0 && (chunk = parker_wake_grow()) != NULL);
  SWAP(&slot(NOISE)->state, generation(1) | WAKE_QUIET | WAKE_ARMED);
  REQUIRE(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = notify_from_handler}, NULL) == 0);

  pthread_t threads[PRODUCERS];
  for (intptr_t i = 0; i < PRODUCERS; i++)
    REQUIRE(pthread_create(&threads[i], NULL, produce, (void *)i) == 0);
  for (int round = 1; round <= ROUNDS; round++)
    consume(round, threads[round % PRODUCERS]);
  for (int i = 0; i < PRODUCERS; i++)
    REQUIRE(pthread_join(threads[i], NULL) == 0);
  REQUIRE(wins == ROUNDS && sleeps > 0);
  REQUIRE(LOAD(&slot(NOISE)->state) == (generation(1) | WAKE_NOTIFIED | WAKE_ARMED));

  /* A pipe that is full of rings neither blocks a producer nor changes its errno. */
  while (write(bell[1], "", 1) == 1)
    continue;
  SWAP(&parker_wake_ready()->sleep, 1);
  errno = EDOM;
  REQUIRE(parker_notify(token(NOISE, 1)) && errno == EDOM);
  REQUIRE(LOAD(&parker_wake_ready()->sleep) == 2);
  return 0;
}
