#include "trace.h"

#include "binding.h"
#include "world.h"

#include <string.h>

enum { OWNER = 0 };

static bool is_on(deed_t deed, const char *word) {
  return strcmp(deed.object, word) == 0;
}

static const char *permit_step(void) {
  if (world.calls.waits > 0)
    return "8 consume";
  return world.calls.trylocks > 0 ? "6 recheck" : "1 exchange";
}

/* The texts below are formats, which may use a detail. NULL is no step. */

static const char *owner_access(deed_t deed, bool polling, const char **detail) {
  if (is_on(deed, "permit")) {
    *detail = polling ? "poll" : permit_step();
    if (deed.kind == EXCHANGED)
      return deed.value ? "%s: takes the permit" : "%s: no permit";
    if (deed.kind == LOADED)
      return deed.value ? "%s: loads 1" : "%s: loads 0";
    return deed.value ? "%s: stores 1" : "%s: stores 0";
  }
  /* After the last step, the flag is read again only to give the reason. */
  if (is_on(deed, "interrupted") && world.calls.trylocks == 0 && !polling)
    return deed.value ? "2 check_interrupt: set" : "2 check_interrupt: clear";
  if (is_on(deed, "canceled") && deed.value)
    return "finds canceled set";
  if (is_on(deed, "cur_index"))
    return deed.value < 0 ? "8 consume: resets cur_index" : "7 wait: sets cur_index";
  if (is_on(deed, "may_sleep"))
    return deed.value ? "announce_sleep" : "clears may_sleep";
  return NULL;
}

static const char *owner_step(deed_t deed, bool polling, const char **detail) {
  static const char *const wakes[] = {[SIGNALLED] = "7 wait: wakes by the signal",
                                      [TIMED_OUT] = "7 wait: times out",
                                      [WOKE_SPURIOUSLY] = "7 wait: wakes spuriously"};
  static const char *const reasons[] = {[PARKER_INTERRUPTED] = "interrupted",
                                        [PARKER_UNPARKED] = "unparked",
                                        [PARKER_TIMED_OUT] = "timed out",
                                        [PARKER_SPURIOUS] = "with no permit"};
  switch (deed.kind) {
  case LOADED:
  case STORED:
  case EXCHANGED:
    return owner_access(deed, polling, detail);
  case YIELDED:
    return "poll: yields the CPU";
  case TRIED_LOCK:
    return deed.value ? "5 trylock: gets the mutex" : "5 trylock: fails";
  case BEGAN_WAIT:
    return "7 wait: sleeps on %s";
  case WOKE:
    return wakes[deed.value];
  case RELOCKED:
    return "7 wait: has the mutex again";
  case UNLOCKED:
    return "unlock";
  case PARK_RETURNED:
    *detail = reasons[deed.value];
    return "returns %s";
  case RELEASED:
    return "exits, drops its reference";
  case LOST_WAKE_UP:
    return "SLEEPS ON: wake-up lost";
  default:
    return NULL;
  }
}

static const char *waker_step(deed_t deed, bool is_unpark) {
  switch (deed.kind) {
  case STORED:
    return is_on(deed, "interrupted") || is_on(deed, "canceled") ? "sets %s" : NULL;
  case EXCHANGED:
    return !is_on(deed, "permit") ? NULL : is_unpark ? "2 give_permit" : "give_permit";
  case LOADED:
    if (is_on(deed, "may_sleep"))
      return deed.value ? "check_sleeper: may sleep" : "check_sleeper: awake";
    return is_on(deed, "cur_index") ? is_unpark ? "2 notes cur_index" : "notes cur_index" : NULL;
  case LOCKED:
    return is_unpark ? "1 lock" : "lock";
  case UNLOCKED:
    return is_unpark ? "3 unlock" : "unlock";
  case SIGNAL_SENT:
    if (is_unpark)
      return deed.value ? "4 signal %s" : "4 signal %s: no sleeper";
    return deed.value ? "signal %s" : "signal %s: no sleeper";
  case RELEASED:
    return "drops its reference";
  default:
    return NULL;
  }
}

static const char *last_text(const trace_t *trace, int thread) {
  for (int i = trace->length - 1; i >= 0; i--)
    if (trace->rows[i].thread == thread)
      return trace->rows[i].text;
  return "";
}

static bool begins(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

/* Whether the owner is past step 2 without having tried the mutex, or has its permit already. */
static bool is_past_check(const char *last) {
  return world.calls.trylocks == 0 && (begins(last, "2 ") || begins(last, "poll") ||
                                       strcmp(last, "1 exchange: takes the permit") == 0);
}

const row_t *add_row(trace_t *trace, deed_t deed) {
  int thread = this_thread();
  const char *detail = deed.object, *format;
  if (deed.kind == FREED)
    format = "frees the Parker";
  else if (thread == OWNER)
    format = owner_step(deed, is_past_check(last_text(trace, OWNER)), &detail);
  else
    format = waker_step(deed, trace->scenario.modes[0] == EXACT &&
                                  trace->scenario.wakers[thread - 1] != CANCEL);
  if (format == NULL)
    return NULL;

  EXPECT(trace->length < MAX_ROWS);
  row_t *row = &trace->rows[trace->length++];
  *row = (row_t){.thread = thread,
                 .freed = deed.kind == FREED,
                 .permit = (int)*parker_word(PARKER_AT_PERMIT),
                 .cur_index = (int32_t)*parker_word(PARKER_AT_CUR_INDEX),
                 .holder = mutex_holder()};
  EXPECT(snprintf(row->text, sizeof row->text, format, detail) < (int)sizeof row->text);
  trace->switches += trace->length > 1 && row[-1].thread != thread;
  return row;
}

static const char *thread_name(const trace_t *trace, int thread) {
  if (thread == NOBODY || thread == OWNER)
    return thread == OWNER ? "owner" : "free";
  return strlen(trace->scenario.wakers) == 1 ? "waker" : thread == 1 ? "waker1" : "waker2";
}

static const char *call_name(char letter) {
  static const char *const names[] = {
      [UNTIMED] = "park",  [RELATIVE] = "parkNanos",  [ABSOLUTE] = "parkUntil", [EXIT] = "exit",
      [UNPARK] = "unpark", [INTERRUPT] = "interrupt", [CANCEL] = "cancel"};
  return names[(int)letter];
}

void write_trace(const trace_t *trace, FILE *file) {
  scenario_t scenario = trace->scenario;
  fprintf(file, "# Written by verify/schedules/races/run --write.\n");
  fprintf(file, "mode\t%s\n", scenario.modes[0] == EXACT ? "Exact" : "Adaptive");
  fprintf(file, "thread\towner\t%s", call_name(scenario.parks[0]));
  if (scenario.parks[1] != '\0')
    fprintf(file, ", %s", call_name(scenario.parks[1]));
  fputc('\n', file);
  for (int i = 0; scenario.wakers[i] != '\0'; i++)
    fprintf(file, "thread\t%s\t%s\n", thread_name(trace, i + 1), call_name(scenario.wakers[i]));

  for (const row_t *row = trace->rows; row < trace->rows + trace->length; row++) {
    fprintf(file, "step\t%s\t%s\t", thread_name(trace, row->thread), row->text);
    const char *index = row->cur_index < 0 ? "-1" : row->cur_index == 0 ? "REL" : "ABS";
    if (row->freed)
      fprintf(file, "-\t-\t-\n");
    else
      fprintf(file, "%d\t%s\t%s\n", row->permit, index, thread_name(trace, row->holder));
  }
}
