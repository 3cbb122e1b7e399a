/* What needs no second thread: deadlines, clock steps, refused resources, misuse and back-off. */
#include "binding.h"
#include "scheduler.h"
#include "tests.h"
#include "world.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define MAX_WAIT (100000000 * SECOND)

static int cases;

static void begin(const char *name, int64_t variant) {
  reset_world();
  snprintf(test_name, sizeof test_name, "%s (%lld)", name, (long long)variant);
  cases++;
}

static void attach(parker_mode_t mode) {
  EXPECT(parker_attach("owner") != NULL);
  parker_set_mode(mode);
}

static parker_reason_t park(bool is_absolute, int64_t time) {
  world.calls = (calls_t){0};
  return parker_park(is_absolute, time);
}

static void refuse(const char *call, int skip, int error) {
  world.refuse.call = call;
  world.refuse.skip = skip;
  world.refuse.error = error;
}

static void run_on_thread(void *(*body)(void *), void *argument, void *expected_result) {
  pthread_t thread;
  void *result;
  EXPECT(pthread_create(&thread, NULL, body, argument) == 0 && pthread_join(thread, &result) == 0);
  EXPECT(result == expected_result);
}

/* ---- Time ------------------------------------------------------------------------------------ */

static int64_t yield_for_a_microsecond(void) {
  return MICROSECOND;
}

static void expect_state_shown(void) {
  bool timed = world.calls.wait_deadline != 0;
  EXPECT(parker_state(parker_current()) == (timed ? PARKER_TIMED_WAITING : PARKER_WAITING));
}

static void test_deadlines(parker_mode_t mode) {
  reset_world();
  int64_t monotonic = world.monotonic, wall_millis = world.wall / MILLISECOND;
  int64_t relative_limit = monotonic / SECOND * SECOND + MAX_WAIT;
  int64_t absolute_limit = world.wall / SECOND * SECOND + MAX_WAIT;
  const struct {
    bool is_absolute;
    int64_t time, deadline;
  } waits[] = {
      {false, 0, 0},
      {false, 1, monotonic + 1},
      {false, 100 * MILLISECOND, monotonic + 100 * MILLISECOND}, /* carries into the seconds */
      {false, MAX_WAIT - 1, monotonic + MAX_WAIT - 1},
      {false, MAX_WAIT + 1, relative_limit},
      {false, INT64_MAX, relative_limit},
      {true, 1, MILLISECOND},
      {true, wall_millis + 1999, (wall_millis + 1999) * MILLISECOND},
      {true, absolute_limit / MILLISECOND - 1, absolute_limit - MILLISECOND},
      {true, absolute_limit / MILLISECOND + 1, absolute_limit},
      {true, INT64_MAX, absolute_limit},
  };
  for (size_t i = 0; i < sizeof waits / sizeof *waits; i++) {
    begin("deadline", waits[i].time);
    world.on_sleep = expect_state_shown;
    world.on_yield = yield_for_a_microsecond;
    attach(mode);
    parker_reason_t reason = park(waits[i].is_absolute, waits[i].time);
    EXPECT(reason == (waits[i].time == 0 ? PARKER_SPURIOUS : PARKER_TIMED_OUT));
    EXPECT(world.calls.waits == 1 && world.calls.wait_deadline == waits[i].deadline);
    EXPECT(world.calls.wait_clock == (waits[i].is_absolute ? CLOCK_REALTIME : CLOCK_MONOTONIC));
    EXPECT(waits[i].time != 1 || world.calls.yields == 0); /* a yield could overshoot it */
    parker_detach();
  }
}

static void test_time_that_is_over(parker_mode_t mode, bool is_absolute, int64_t time) {
  begin("a time that is over", time);
  attach(mode);
  EXPECT(park(is_absolute, time) == PARKER_TIMED_OUT);
  EXPECT(world.calls.trylocks == 0 && world.calls.yields == 0);
  parker_unpark(parker_current());
  EXPECT(park(is_absolute, time) == PARKER_UNPARKED);
  parker_detach();
}

/* How long a three-hour park lasts if the wall clock is set meanwhile. */
static int64_t time_a_park(parker_mode_t mode, bool is_absolute, int64_t wall_step) {
  world.wall_step = wall_step;
  attach(mode);
  int64_t start = world.monotonic;
  int64_t time = is_absolute ? (world.wall + 3 * HOUR) / MILLISECOND : 3 * HOUR;
  EXPECT(park(is_absolute, time) == PARKER_TIMED_OUT);
  parker_detach();
  return world.monotonic - start;
}

static void test_stepped_wall_clock(parker_mode_t mode, int64_t wall_step) {
  begin("a stepped wall clock", wall_step);
  EXPECT(time_a_park(mode, false, wall_step) == 3 * HOUR);
  EXPECT(time_a_park(mode, true, wall_step) == 3 * HOUR - wall_step);
  refuse("pthread_condattr_setclock", 0, EINVAL);
  EXPECT(time_a_park(mode, false, wall_step) == 3 * HOUR - wall_step);
}

/* ---- Attaching and ending -------------------------------------------------------------------- */

static void expect_attach_to_fail(int error) {
  errno = 0;
  EXPECT(parker_attach("refused") == NULL && errno == error);
  EXPECT(parker_current() == NULL && world.resources == 0 && parker_binding_list(NULL, 0) == 0);
}

static void test_refusal(const char *call, int skip, int error) {
  begin(call, skip);
  refuse(call, skip, error);
  expect_attach_to_fail(error);
  attach(PARKER_EXACT);
  parker_detach();
}

/* A process makes its key once, so this needs a process of its own. */
void test_missing_key(void) {
  begin("pthread_key_create", 0);
  pid_t child = fork();
  if (child == 0) {
    refuse("pthread_key_create", 0, EAGAIN);
    expect_attach_to_fail(EAGAIN);
    exit(0);
  }
  int status;
  EXPECT(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

static void test_misuse(void) {
  begin("misuse", 0);
  EXPECT(PARKER_HEADER_IS_CURRENT());
  errno = 0;
  EXPECT(park(false, 0) == PARKER_NOT_ATTACHED && errno == EPERM);
  errno = 0;
  parker_set_mode(PARKER_ADAPTIVE);
  EXPECT(errno == EPERM && !parker_clear_interrupt() && parker_retain(NULL) == NULL);
  parker_unpark(NULL);
  parker_interrupt(NULL);
  parker_release(NULL);
  parker_detach();

  parker_t *parker = parker_attach("first");
  EXPECT(parker_attach("second") == parker && parker_current() == parker);
  parker_identity_t identity = parker_binding_identity(parker);
  EXPECT(identity.name_length == 5 && memcmp(identity.name, "first", 5) == 0);
  parker_set_mode((parker_mode_t)7);
  EXPECT(errno == EINVAL && *parker_word(PARKER_AT_MODE) == PARKER_EXACT);
  parker_detach();
  parker_detach();
}

static void test_interrupt_leaves_a_permit(parker_mode_t mode) {
  begin("an interrupt leaves a permit", mode);
  attach(mode);
  parker_interrupt(parker_current());
  EXPECT(world.locks == (mode == PARKER_EXACT));
  EXPECT(parker_clear_interrupt() && !parker_clear_interrupt());
  EXPECT(park(false, 0) == PARKER_UNPARKED);

  parker_interrupt(parker_current());
  EXPECT(park(false, 0) == PARKER_INTERRUPTED && park(false, 0) == PARKER_INTERRUPTED);
  EXPECT(parker_is_interrupted(parker_current()) &&
         parker_state(parker_current()) == PARKER_RUNNABLE);
  EXPECT(world.waits == 0 && parker_clear_interrupt() && !parker_is_interrupted(parker_current()));
  EXPECT(park(false, 1) == PARKER_TIMED_OUT);

  /* The owner is awake again, so an Adaptive unpark needs no mutex. */
  parker_unpark(parker_current());
  EXPECT(world.locks == (mode == PARKER_EXACT ? 3 : 0));
  parker_detach();
}

static parker_t *survivor;

static void *park_until_canceled(void *unused) {
  survivor = parker_retain(parker_attach(NULL));
  park(false, 0);
  return unused;
}

static void test_pthread_cancel(void) {
  begin("pthread_cancel", 0);
  world.cancel_waits = true;
  run_on_thread(park_until_canceled, NULL, PTHREAD_CANCELED);
  EXPECT(parker_state(survivor) == PARKER_TERMINATED);
  parker_unpark(survivor);
  EXPECT(world.signals == 0);
  parker_release(survivor);
}

static void *park_as_go_does(void *result) {
  *(int *)result = parker_binding_park(parker_attach(NULL), false, 1) % 256;
  pthread_testcancel();
  return NULL;
}

static void test_pthread_cancel_waits_for_go(void) {
  begin("pthread_cancel of a park from Go", 0);
  world.cancel_waits = true;
  int reason = 0;
  run_on_thread(park_as_go_does, &reason, PTHREAD_CANCELED);
  EXPECT(reason == PARKER_TIMED_OUT);
}

static pthread_key_t late_key;
static int destructor_rounds;

/* In its second round, this runs after parker.c's destructor whatever the order of keys. */
static void attach_in_destructor(void *value) {
  if (++destructor_rounds == 1)
    EXPECT(pthread_setspecific(late_key, value) == 0);
  else
    expect_attach_to_fail(ESRCH);
}

static void *attach_and_exit(void *detaches_first) {
  attach(PARKER_EXACT);
  if (*(bool *)detaches_first)
    parker_detach();
  EXPECT(pthread_setspecific(late_key, &late_key) == 0);
  return NULL;
}

static void test_attach_after_exit(bool detaches_first) {
  begin("attach from a late destructor", detaches_first);
  destructor_rounds = 0;
  EXPECT(pthread_key_create(&late_key, attach_in_destructor) == 0);
  run_on_thread(attach_and_exit, &detaches_first, NULL);
  EXPECT(destructor_rounds == 2 && pthread_key_delete(late_key) == 0);
}

/* ---- Polling --------------------------------------------------------------------------------- */

static int64_t unpark_during_yield(void) {
  parker_unpark(parker_current());
  return 1;
}

/* Counts the parks that yield. A sleep lasts for `time`, or if that is 0, ends at once. */
static int count_yielding_parks(int parks, int64_t time) {
  int yielding = 0;
  for (int i = 0; i < parks; i++) {
    parker_reason_t reason = park(false, time);
    yielding += world.calls.yields > 0;
    EXPECT((reason == PARKER_UNPARKED) == (world.calls.yields > 0 && world.on_yield != NULL));
  }
  return yielding;
}

static void test_back_off(void) {
  enum { PARKS = 50000 };
  begin("back-off", 0);
  attach(PARKER_ADAPTIVE);
  int in_vain = count_yielding_parks(PARKS, 0);
  EXPECT(in_vain > 0 && in_vain < PARKS / 20);
  world.on_yield = unpark_during_yield;
  EXPECT(count_yielding_parks(PARKS, 0) > PARKS / 2);

  /* Success has wiped out the penalty, so one failure does not stop the polling for long. */
  world.on_yield = NULL;
  EXPECT(count_yielding_parks(10, 0) > 1);

  /* Long sleeps stop it, and short ones bring it back. */
  EXPECT(count_yielding_parks(PARKS, 10 * SECOND) <= 1);
  EXPECT(count_yielding_parks(PARKS / 10, 0) > 0);
  parker_detach();
}

static void test_cpus(int thread_cpus, int process_cpus, int refused_query, int online, bool one) {
  begin("one CPU or more", thread_cpus * 1000 + process_cpus * 100 + refused_query * 10 + online);
  world.thread_cpus = thread_cpus;
  world.process_cpus = process_cpus;
  world.online_cpus = online;
  world.on_yield = yield_for_a_microsecond;
  if (refused_query > 0)
    refuse("sched_getaffinity", refused_query - 1, EINVAL);
  attach(PARKER_ADAPTIVE);
  EXPECT(park(false, SECOND) == PARKER_TIMED_OUT);
  EXPECT((world.calls.yields <= 1) == one);
  parker_detach();
}

static void test_set_mode_keeps_errno(void) {
  begin("more CPUs than a cpu_set_t holds", 0);
  attach(PARKER_EXACT);
  refuse("sched_getaffinity", 0, EINVAL);
  errno = EDOM;
  parker_set_mode(PARKER_ADAPTIVE);
  EXPECT(errno == EDOM);
  parker_detach();
}

static void test_questions_with_no_thread(void) {
  begin("questions with no thread", 0);
  EXPECT(PARKER_HEADER_IS_CURRENT() && parker_version() == 1);
  EXPECT(parker_state(NULL) == PARKER_TERMINATED && !parker_is_interrupted(NULL));
}

void test_alone(void) {
  for (parker_mode_t mode = PARKER_EXACT; mode <= PARKER_ADAPTIVE; mode++) {
    test_deadlines(mode);
    test_time_that_is_over(mode, false, -1);
    test_time_that_is_over(mode, false, INT64_MIN);
    test_time_that_is_over(mode, true, 0);
    test_time_that_is_over(mode, true, INT64_MIN);
    test_stepped_wall_clock(mode, HOUR);
    test_stepped_wall_clock(mode, -HOUR);
    test_interrupt_leaves_a_permit(mode);
  }
  test_refusal("aligned_alloc", 0, ENOMEM);
  test_refusal("pthread_mutexattr_init", 0, ENOMEM);
  test_refusal("pthread_mutex_init", 0, EAGAIN);
  test_refusal("pthread_condattr_init", 0, ENOMEM);
  test_refusal("pthread_cond_init", 0, EAGAIN);
  test_refusal("pthread_cond_init", 1, EAGAIN);
  test_refusal("pthread_setspecific", 0, ENOMEM);
  test_misuse();
  test_set_mode_keeps_errno();
  test_questions_with_no_thread();
  test_pthread_cancel();
  test_pthread_cancel_waits_for_go();
  test_attach_after_exit(false);
  test_attach_after_exit(true);
  test_back_off();
  test_cpus(1, 1, 0, 8, true);
  test_cpus(1, 2, 0, 8, false);
  test_cpus(3, 3, 1, 1, true);
  test_cpus(1, 1, 2, 8, false);
  reset_world();
  printf("one thread: %d cases\n", cases);
}
