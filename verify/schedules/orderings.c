/* Every ordering of an owner's parks against one or two wakers. The oracles judge by the calls and
 * their results, and never look at the permit word. */
#include "orderings.h"

#include "binding.h"
#include "tests.h"
#include "witness.h"
#include "world.h"

#include <stdio.h>
#include <string.h>

static scenario_t scenario;
static parker_t *parker;
static uint64_t (*hash_witness)(void);

/* ---- The permit as a specification ------------------------------------------------------------
 *
 * An unpark sets the permit at one instant within its call, and a park takes it, if it is there, at
 * one instant within its own. Nobody knows which instants, so the oracle keeps every explanation of
 * the results so far. An explanation is these bits, and none left means a wrong result. */
enum {
  PERMIT = 1,
  PARK_DUE = 2,
  PARK_TOOK = 4,
  UNPARK_DUE = 8 /* shifted by the waker's number */
};
enum { EXPLANATIONS = UNPARK_DUE << (MAX_THREADS - 1) };

static struct {
  uint32_t possible; /* a set of explanations */
  int wakers_in_call, interrupts_begun, interrupts_ended;
  bool cancel_begun, cancel_ended;
} oracle;

static void explain(int explanation) {
  if (oracle.possible >> explanation & 1)
    return;
  oracle.possible |= 1u << explanation;
  if (explanation & PARK_DUE)
    explain((explanation & ~(PARK_DUE | PERMIT)) | (explanation & PERMIT ? PARK_TOOK : 0));
  for (int due = UNPARK_DUE; due < EXPLANATIONS; due <<= 1)
    if (explanation & due)
      explain((explanation & ~due) | PERMIT);
}

/* Keeps the explanations whose `mask` bits equal `value`, and clears and sets bits in them. */
static bool narrow(int mask, int value, int clear, int set) {
  uint32_t before = oracle.possible;
  oracle.possible = 0;
  for (; before != 0; before &= before - 1)
    if ((__builtin_ctz(before) & mask) == value)
      explain((__builtin_ctz(before) & ~clear) | set);
  return oracle.possible != 0;
}

/* ---- What the search exists for -------------------------------------------------------------- */

static const char *const event_names[EVENTS] = {
    "the exchange finds a permit",   "an interrupt is pending",          "the trylock fails",
    "the recheck finds a permit",    "a cancel comes before the wait",   "a cancel ends the wait",
    "an unpark ends the wait",       "the condvar wakes spuriously",     "the wait times out",
    "a timeout absorbs an unpark",   "a late signal hits the next park", "a waker frees the Parker",
    "a permit comes during a yield",
};

static long reached[EVENTS][2]; /* by mode */

static void reach(event_t event, int turn) {
  reached[event][scenario.modes[turn] == ADAPTIVE]++;
  tell(REACHED, "", event);
}

/* ---- The owner ------------------------------------------------------------------------------- */

static void expect_nothing_to_wake_for(void) {
  if (oracle.wakers_in_call > 0)
    return;
  uint32_t possible = oracle.possible;
  if (!narrow(PERMIT | PARK_DUE, PARK_DUE, 0, 0))
    flaw(LOST_WAKE_UP, "lost wake-up: the owner sleeps although an unpark has returned");
  oracle.possible = possible;
  if (oracle.interrupts_ended > 0 || oracle.cancel_ended)
    flaw(LOST_WAKE_UP,
         "lost wake-up: the owner sleeps although an interrupt or a cancel has returned");
}

static int64_t yield_briefly_or_not(void) {
  return world.calls.yields == 1 && choose(2) == 1 ? 1 : SECOND;
}

static void judge_permit(parker_reason_t reason) {
  bool explained =
      reason == PARKER_INTERRUPTED
          ? narrow(PARK_DUE, 0, PARK_TOOK, 0)
          : narrow(PARK_DUE | PARK_TOOK, reason == PARKER_UNPARKED ? PARK_TOOK : 0, PARK_TOOK, 0);
  if (!explained)
    flaw(OTHER_FLAW,
         reason == PARKER_UNPARKED ? "a permit was invented or doubled" : "a permit was missed");
}

/* Checks that the reason has a cause among the calls that were made, and says what happened. */
static event_t judge_cause(parker_reason_t reason, int turn) {
  calls_t calls = world.calls;
  EXPECT(calls.waits <= 1 && calls.trylocks <= 1);
  EXPECT(calls.yields == 0 || scenario.modes[turn] == ADAPTIVE);
  switch (reason) {
  case PARKER_INTERRUPTED:
    EXPECT(oracle.interrupts_begun > 0);
    return calls.trylocks + calls.yields == 0 ? INTERRUPT_PENDING : EVENTS;
  case PARKER_UNPARKED:
    EXPECT(calls.failed_trylocks == 0);
    if (calls.trylocks == 0)
      return calls.yields == 0 ? EXCHANGE_HIT : POLL_HIT;
    return calls.wait_end == NOT_WAITED  ? RECHECK_HIT
           : calls.wait_end == SIGNALLED ? SIGNAL_WOKE
           : calls.wait_end == TIMED_OUT ? TIMEOUT_TOOK_PERMIT
                                         : EVENTS;
  case PARKER_TIMED_OUT:
    EXPECT(calls.wait_end == TIMED_OUT);
    return TIMEOUT;
  default:
    EXPECT(reason == PARKER_SPURIOUS && calls.wait_end != TIMED_OUT);
    if (calls.failed_trylocks > 0)
      return TRYLOCK_FAILED;
    if (calls.wait_end == WOKE_SPURIOUSLY)
      return SPURIOUS_WAKE_UP;
    if (oracle.cancel_begun)
      return calls.wait_end == SIGNALLED ? CANCEL_WOKE : CANCEL_PENDING;
    EXPECT(calls.wait_end == SIGNALLED && turn > 0);
    return LATE_SIGNAL;
  }
}

static parker_reason_t park_and_judge(char kind) {
  begin_call("PARK");
  bool was_interrupted = observe(oracle.interrupts_ended > 0);
  narrow(0, 0, 0, PARK_DUE);
  int64_t time = kind == RELATIVE   ? 10 * SECOND
                 : kind == ABSOLUTE ? (world.wall + 10 * SECOND) / MILLISECOND
                 : kind == PAST     ? -1
                                    : 0;
  parker_reason_t reason = parker_park(kind == ABSOLUTE, time);
  tell(PARK_RETURNED, "", reason);
  EXPECT(!was_interrupted || (reason == PARKER_INTERRUPTED && world.calls.waits == 0));
  EXPECT(*parker_word(PARKER_AT_STATE) == 0);
  judge_permit(reason);
  return reason;
}

static void set_mode(char mode) {
  parker_set_mode(mode == ADAPTIVE ? PARKER_ADAPTIVE : PARKER_EXACT);
}

static void take_turn(int turn) {
  int64_t next_turn = world.monotonic + HOUR;
  if (turn > 0 && scenario.modes[turn] != scenario.modes[turn - 1])
    set_mode(scenario.modes[turn]);
  event_t event = judge_cause(park_and_judge(scenario.parks[turn]), turn);
  if (event != EVENTS)
    reach(event, turn);

  /* Lets runs meet that differ only in how this park went. */
  memset(&world.calls, 0, sizeof world.calls);
  pass_time(next_turn - world.monotonic);
  forget_history((uint64_t)turn);
}

/* ---- The wakers ------------------------------------------------------------------------------ */

/* As cancelPark in parker.go. */
static void cancel(void) {
  step("canceled");
  oracle.cancel_begun = true;
  *parker_word(PARKER_AT_CANCELED) = 1;
  tell(STORED, "canceled", 1);
  parker_binding_wake(parker);
  oracle.cancel_ended = true;
}

static void unpark(bool interrupting) {
  int due = UNPARK_DUE << (this_thread() - 1);
  narrow(0, 0, 0, due);
  oracle.interrupts_begun += interrupting;
  (interrupting ? parker_interrupt : parker_unpark)(parker);
  oracle.interrupts_ended += interrupting;
  narrow(due, 0, 0, 0);
}

static bool owner_exits(void) {
  return scenario.parks[1] == EXIT;
}

static void waker(void) {
  char kind = scenario.wakers[this_thread() - 1];
  begin_call(kind == UNPARK ? "UNPARK" : kind == INTERRUPT ? "INTERRUPT" : "CANCEL");
  oracle.wakers_in_call++;
  if (kind == CANCEL)
    cancel();
  else
    unpark(kind == INTERRUPT);
  oracle.wakers_in_call--;
  if (owner_exits()) {
    forget_history(0);
    parker_release(parker);
    if (world.resources == 0)
      reach(WAKER_FREED, 0);
  }
}

/* ---- The search ------------------------------------------------------------------------------ */

static void play(void) {
  reset_world();
  world.on_sleep = expect_nothing_to_wake_for;
  world.on_yield = yield_briefly_or_not;
  memset(&oracle, 0, sizeof oracle);
  explain(0);

  parker = parker_attach(NULL);
  set_mode(scenario.modes[0]);
  tell(RUN_BEGAN, "", 0);
  int wakers = (int)strlen(scenario.wakers);
  for (int i = 0; i < wakers; i++) {
    if (owner_exits())
      parker_retain(parker);
    spawn(waker);
  }
  take_turn(0);
  if (owner_exits()) {
    parker_detach();
  } else if (scenario.parks[1] != '\0') {
    take_turn(1);
  }
  join_all();
  tell(RUN_ENDED, "", 0);
  if (!owner_exits()) {
    /* Whatever permit is left must be there, and only once. */
    park_and_judge(PAST);
    park_and_judge(PAST);
    parker_detach();
  }
  EXPECT(world.resources == 0);
  if (strcmp(scenario.modes, "EE") == 0) {
    EXPECT(world.locks == wakers);
    EXPECT(world.signals <= world.waits || oracle.cancel_begun);
  }
}

static uint64_t hash_shared(void) {
  uint64_t seen = hash_witness == NULL ? 0 : hash_witness();
  return hash_bytes(hash_world() ^ seen, &oracle, sizeof oracle);
}

effort_t explore_scenario(scenario_t chosen, uint64_t (*witness_state)(void)) {
  scenario = chosen;
  hash_witness = witness_state;
  snprintf(test_name, sizeof test_name, "modes %s, parks %s, wakers %s", chosen.modes, chosen.parks,
           chosen.wakers);
  return explore(play, hash_shared);
}

void test_orderings(void) {
  static const char *const modes[] = {"EE", "AA", "EA", "AE", NULL};
  static const char *const parks[] = {"uu", "ra", "ar", "ux", "ax", NULL};
  static const char *const wakers[] = {"U", "UU", "IU", "CU", NULL};
  effort_t total = {0};
  int scenarios = 0;
  for (int m = 0; modes[m] != NULL; m++) {
    for (int p = 0; parks[p] != NULL; p++) {
      for (int w = 0; wakers[w] != NULL; w++) {
        if (parks[p][1] == EXIT && modes[m][0] != modes[m][1])
          continue;
        effort_t effort = explore_scenario((scenario_t){modes[m], parks[p], wakers[w]}, NULL);
        total.states += effort.states;
        total.runs += effort.runs;
        scenarios++;
      }
    }
  }
  printf("orderings: %d scenarios, %ld states, %ld runs\n", scenarios, total.states, total.runs);
  printf("  %-34s %9s %9s\n", "times reached", "Exact", "Adaptive");
  snprintf(test_name, sizeof test_name, "what the orderings must reach");
  for (event_t event = 0; event < EVENTS; event++) {
    printf("  %-34s %9ld %9ld\n", event_names[event], reached[event][0], reached[event][1]);
    if (reached[event][1] == 0 || (reached[event][0] == 0 && event != POLL_HIT))
      fail("never happened in both modes: %s", event_names[event]);
  }
}
