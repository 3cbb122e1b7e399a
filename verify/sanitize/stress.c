/* parker.c on real pthreads, for the sanitizers. Wherever plain data changes hands, the Parker is
 * the only synchronisation that ThreadSanitizer can see. */
#include "binding.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { ROUNDS = 3000, LIVES = 300, WATCHDOG_SECONDS = 120 };

#define EXPECT(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))

static void fail(int line, const char *condition) {
  fprintf(stderr, "stress.c:%d: expected %s\n", line, condition);
  _Exit(1);
}

static parker_mode_t mode;
static bool switching; /* threads change mode as they go */
static parker_t *boss; /* the main thread */

/* ---- Helpers --------------------------------------------------------------------------------- */

/* A thread that attaches itself, with one reference for whoever started it. */
typedef struct worker {
  pthread_t thread;
  parker_t *parker;
  void (*body)(struct worker *);
  int data;
} worker_t;

/* Unlike parker_state, it orders nothing. */
static unsigned state_of(parker_t *parker) {
  atomic_uint *state = (atomic_uint *)((char *)parker + PARKER_AT_STATE);
  return atomic_load_explicit(state, memory_order_relaxed);
}

/* Beside a busy process, sched_yield would give away a whole time slice. */
static void nap(void) {
  nanosleep(&(struct timespec){.tv_nsec = 1000}, NULL);
}

static int64_t epoch_millis(void) {
  struct timespec now;
  EXPECT(clock_gettime(CLOCK_REALTIME, &now) == 0);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static parker_reason_t park_somehow(void) {
  static _Thread_local unsigned parks;
  static const int64_t relative[] = {0, 1, 20000, INT64_MAX, INT64_MIN};
  unsigned pick = ++parks * 2654435761u >> 16;
  if (switching && pick % 3 == 0)
    parker_set_mode(pick % 2 ? PARKER_ADAPTIVE : PARKER_EXACT);
  if (pick % 7 < 5)
    return parker_park(false, relative[pick % 7]);
  return parker_park(true, pick % 7 == 5 ? INT64_MAX : epoch_millis());
}

static void park_until(parker_reason_t reason) {
  while (park_somehow() != reason) {
  }
}

static void *run_worker(void *argument) {
  worker_t *self = argument;
  self->parker = parker_retain(parker_attach("worker"));
  EXPECT(self->parker != NULL);
  parker_set_mode(mode);
  parker_unpark(boss);
  self->body(self);
  return NULL;
}

/* The body must not unpark the boss before it has been unparked itself. */
static void start(worker_t *worker, void (*body)(worker_t *)) {
  *worker = (worker_t){.body = body};
  EXPECT(pthread_create(&worker->thread, NULL, run_worker, worker) == 0);
  park_until(PARKER_UNPARKED);
}

static void *join(pthread_t thread) {
  void *result;
  EXPECT(pthread_join(thread, &result) == 0);
  return result;
}

static void finish(worker_t *worker) {
  EXPECT(join(worker->thread) == NULL);
  parker_release(worker->parker);
}

/* ---- Data goes with the permit --------------------------------------------------------------- */

static void answer_unparks(worker_t *self) {
  for (int round = 0; round < ROUNDS; round++) {
    park_until(PARKER_UNPARKED);
    EXPECT(self->data++ == 2 * round + 1);
    parker_unpark(boss);
  }
}

static void answer_interrupts(worker_t *self) {
  for (int round = 0; round < ROUNDS; round++) {
    park_until(PARKER_INTERRUPTED);
    EXPECT(self->data++ == 2 * round + 1 && parker_clear_interrupt());
    parker_unpark(boss);
  }
}

static void ping_pong(void (*answer)(worker_t *), void (*wake)(parker_t *)) {
  worker_t partner;
  start(&partner, answer);
  for (int round = 0; round < ROUNDS; round++) {
    EXPECT(partner.data++ == 2 * round);
    wake(partner.parker);
    park_until(PARKER_UNPARKED);
  }
  finish(&partner);
}

/* Ordered by fences, which ThreadSanitizer does not count. */
static atomic_int unparks_made;

static void write_and_unpark(worker_t *self) {
  for (int round = 1; round <= ROUNDS / 10; round++) {
    park_until(PARKER_UNPARKED);
    self->data = round;
    parker_unpark(boss);
    atomic_thread_fence(memory_order_release);
    atomic_fetch_add_explicit(&unparks_made, 1, memory_order_relaxed);
  }
}

/* An unpark that finds a permit there hands over its data all the same. */
static void merged_permits(void) {
  worker_t writers[2];
  for (int i = 0; i < 2; i++)
    start(&writers[i], write_and_unpark);
  for (int round = 1; round <= ROUNDS / 10; round++) {
    atomic_store_explicit(&unparks_made, 0, memory_order_relaxed);
    for (int i = 0; i < 2; i++)
      parker_unpark(writers[i].parker);
    while (atomic_load_explicit(&unparks_made, memory_order_relaxed) < 2)
      nap();
    atomic_thread_fence(memory_order_acquire);
    EXPECT(parker_park(false, -1) == PARKER_UNPARKED);
    EXPECT(writers[0].data == round && writers[1].data == round);
    EXPECT(parker_park(false, -1) == PARKER_TIMED_OUT);
  }
  for (int i = 0; i < 2; i++)
    finish(&writers[i]);
}

/* ---- Threads end while others use their Parkers ---------------------------------------------- */

/* It owns the reference that it is given. */
static void *pester(void *parker) {
  do {
    parker_unpark(parker);
    parker_binding_wake(parker);
    nap();
  } while (state_of(parker) != PARKER_TERMINATED);
  parker_interrupt(parker);
  parker_release(parker);
  return NULL;
}

static void visit_all_attached(void) {
  parker_t *parkers[4];
  size_t count = parker_binding_list(parkers, 4);
  EXPECT(count >= 1 && count <= 4);
  for (size_t i = 0; i < count; i++) {
    EXPECT(parker_binding_identity(parkers[i]).name_length > 0);
    parker_release(parkers[i]);
  }
}

static void park_once_and_exit(worker_t *self) {
  (void)self;
  park_until(PARKER_UNPARKED);
}

static void park_once_and_detach(worker_t *self) {
  park_once_and_exit(self);
  parker_detach();
}

/* Any of four threads may turn out to hold the last reference. */
static void exit_while_unparked(int life) {
  worker_t worker;
  pthread_t pests[2];
  start(&worker, life % 2 ? park_once_and_exit : park_once_and_detach);
  uint64_t id = parker_binding_identity(worker.parker).id;
  EXPECT(parker_binding_watch(worker.parker) && !parker_binding_watch(worker.parker));
  for (int i = 0; i < 2; i++)
    EXPECT(pthread_create(&pests[i], NULL, pester, parker_retain(worker.parker)) == 0);
  parker_release(worker.parker);
  visit_all_attached();
  EXPECT(parker_binding_await_detach() == id);
  join(worker.thread);
  for (int i = 0; i < 2; i++)
    join(pests[i]);
}

static void park_for_ever(worker_t *self) {
  for (;;)
    parker_park(false, self->data++ % 2 ? INT64_MAX : 0);
}

static void cancel_while_parked(int life) {
  worker_t worker;
  start(&worker, park_for_ever);
  if (life % 2) {
    while (state_of(worker.parker) == PARKER_RUNNABLE)
      nap();
    parker_unpark(worker.parker);
  }
  EXPECT(pthread_cancel(worker.thread) == 0);
  pester(parker_retain(worker.parker));
  EXPECT(join(worker.thread) == PTHREAD_CANCELED);
  parker_release(worker.parker);
}

int main(void) {
  alarm(WATCHDOG_SECONDS); /* a lost wake-up ends here */
  boss = parker_attach("boss");
  EXPECT(boss != NULL);
  for (int pass = 0; pass < 3; pass++) {
    mode = pass == 0 ? PARKER_EXACT : PARKER_ADAPTIVE;
    switching = pass == 2;
    parker_set_mode(mode);
    ping_pong(answer_unparks, parker_unpark);
    ping_pong(answer_interrupts, parker_interrupt);
    merged_permits();
    for (int life = 0; life < LIVES; life++) {
      exit_while_unparked(life);
      if (life < LIVES / 5)
        cancel_while_parked(life);
    }
  }
  parker_detach();
  boss = NULL; /* or the leak check would count it as reachable */
  EXPECT(parker_binding_list(NULL, 0) == 0);
  return 0;
}
