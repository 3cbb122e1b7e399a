/* Writes NAME.tsv for each race: of all runs that reach it, the one with the fewest steps, and then
 * the fewest changes of thread. Every call in a run returns, unless a wake-up is lost.
 *
 * With an argument, parker.c has a seeded bug, and the one goal of that name is a lost wake-up.
 *
 * The scheduler tries lower threads first, and the first of equal runs is kept. So an access that
 * has no row can be added to parker.c without changing a trace. */
#include "trace.h"

#include <string.h>

typedef struct {
  const char *name;
  const char *modes;
  const char *steps[3]; /* that the run must also have in this order, where the event is too wide */
} race_t;

static const race_t races[EVENTS] = {
    [EXCHANGE_HIT] = {"exchange-hit", "EE", {NULL}},
    [INTERRUPT_PENDING] = {"interrupt-pending", "EE", {"2 check_interrupt: set"}},
    [TRYLOCK_FAILED] = {"trylock-failed", "EE", {NULL}},
    [RECHECK_HIT] = {"recheck-hit", "EE", {NULL}},
    [CANCEL_PENDING] = {"cancel-pending", "EE", {NULL}},
    [CANCEL_WOKE] = {"cancel-wakes", "EE", {NULL}},
    [SIGNAL_WOKE] = {"unpark-wakes", "EE", {NULL}},
    [SPURIOUS_WAKE_UP] = {"spurious-wake-up", "EE", {NULL}},
    [TIMEOUT] = {"timeout", "EE", {NULL}},
    [TIMEOUT_TOOK_PERMIT] = {"timeout-absorbs-unpark", "EE", {NULL}},
    [LATE_SIGNAL] = {"late-signal", "EE", {NULL}},
    [WAKER_FREED] = {"waker-frees", "EE", {"exits", "4 signal"}},
    [POLL_HIT] = {"poll-hit", "AA", {NULL}},
};

static race_t race;
static deed_t goal;
static trace_t trace, best;

static struct {
  int steps_seen;
  bool reached, over;
} progress;

static bool can_beat_best(void) {
  return best.length == 0 || trace.length < best.length ||
         (trace.length == best.length && trace.switches < best.switches);
}

static void end_run(void) {
  if (progress.reached && race.steps[progress.steps_seen] == NULL && can_beat_best())
    best = trace;
  progress.over = true;
  stop_branching();
}

static void follow(deed_t deed) {
  if (deed.kind == RUN_BEGAN) {
    trace.length = trace.switches = 0;
    memset(&progress, 0, sizeof progress);
  }
  if (progress.over)
    return;
  const row_t *row = add_row(&trace, deed);
  const char *wanted = race.steps[progress.steps_seen];
  if (row != NULL && wanted != NULL && strstr(row->text, wanted) != NULL)
    progress.steps_seen++;
  progress.reached |= deed.kind == goal.kind && deed.value == goal.value;
  if (goal.kind != LOST_WAKE_UP && (deed.kind == LOST_WAKE_UP || deed.kind == OTHER_FLAW))
    fail("parker.c breaks the protocol: see verify/schedules/run");
  if (deed.kind == RUN_ENDED || deed.kind == LOST_WAKE_UP || !can_beat_best())
    end_run();
}

/* Runs may meet only if they have cost the same so far, or the dearer could hide the cheaper. */
static uint64_t hash_progress(void) {
  int last_thread = trace.length == 0 ? 0 : trace.rows[trace.length - 1].thread;
  int state[] = {trace.length, trace.switches, last_thread, progress.steps_seen, progress.reached};
  return hash_bytes(0, state, sizeof state);
}

/* Small scenarios go first, so that their best run cuts the large ones short. */
static void search(void) {
  static const char *const parks[] = {"u", "r", "a", "uu", "ra", "ar", "ux", "ax", NULL};
  static const char *const wakers[] = {"", "U", "I", "C", "UU", "IU", "CU", NULL};
  best.length = 0;
  for (int w = 0; wakers[w] != NULL; w++) {
    for (int p = 0; parks[p] != NULL; p++) {
      trace.scenario = (scenario_t){race.modes, parks[p], wakers[w]};
      progress.over = true; /* until the Parker is made */
      explore_scenario(trace.scenario, hash_progress);
    }
  }
  if (best.length == 0)
    fail("no run reaches %s", race.name);

  char name[64];
  snprintf(name, sizeof name, "%s.tsv", race.name);
  FILE *file = fopen(name, "w");
  EXPECT(file != NULL);
  write_trace(&best, file);
  EXPECT(!ferror(file) && fclose(file) == 0);
}

int main(int argc, char **argv) {
  witness = follow;
  if (argc > 1) {
    race = (race_t){argv[1], "EE", {NULL}};
    goal = (deed_t){.kind = LOST_WAKE_UP};
    search();
    return 0;
  }
  for (event_t event = 0; event < EVENTS; event++) {
    race = races[event];
    if (race.name == NULL)
      fail("event %d of orderings.h is not among the races of %s: add it", event, __FILE__);
    goal = (deed_t){.kind = REACHED, .value = event};
    search();
  }
  return 0;
}
