/* A depth-first search by replay: each run repeats the choices of the last, up to the latest one
 * that has an option left. */
#include "scheduler.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

enum { MAX_STEPS = 1000, STACK_SIZE = 1 << 18, TABLE_SIZE = 1 << 20 };

char test_name[128];

static struct thread {
  jmp_buf resume; /* swapcontext would make a system call on every switch */
  void (*body)(void);
  bool (*ready)(void);
  bool live, in_first_step;
  uint64_t history;
  const char *last_step;
  int repeats;
} threads[MAX_THREADS];
static int running, thread_count;

static struct { int taken, count; } choices[MAX_STEPS];
static int depth, choice_count;
static bool branching; /* false outside explore, and once this run has met a known state */

static struct {
  int thread;
  const char *what;
} steps[MAX_STEPS];
static int step_count;

static uint64_t (*hash_shared)(void); /* NULL outside explore */
static uint64_t visited[TABLE_SIZE];
static effort_t effort;

void fail(const char *format, ...) {
  fprintf(stderr, "FAILED %s\n", test_name);
  for (int i = 0; i < step_count; i++)
    fprintf(stderr, "  %*s%d %s\n", 28 * steps[i].thread, "", steps[i].thread, steps[i].what);
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  fputc('\n', stderr);
  _Exit(1);
}

static uint64_t mix(uint64_t hash, uint64_t value) {
  __uint128_t product = (__uint128_t)(hash + value + 0x632be59bd9b4e019) * 0x9e3779b97f4a7c15;
  return (uint64_t)product ^ (uint64_t)(product >> 64);
}

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size) {
  for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
    uint64_t word = 0;
    if (size - at >= sizeof word)
      memcpy(&word, (const char *)bytes + at, sizeof word);
    else
      memcpy(&word, (const char *)bytes + at, size - at);
    hash = mix(hash, word);
  }
  return hash;
}

uint64_t observe(uint64_t value) {
  threads[running].history = mix(threads[running].history, value);
  return value;
}

void forget_history(uint64_t place) {
  threads[running].history = mix(0, place);
}

static bool visit_state(void) {
  uint64_t state = hash_shared();
  for (int i = 0; i < thread_count; i++)
    state = mix(state, threads[i].live ? threads[i].history : 0);
  size_t slot = state % TABLE_SIZE;
  for (; visited[slot] != 0; slot = (slot + 1) % TABLE_SIZE)
    if (visited[slot] == state)
      return false;
  if (++effort.states > TABLE_SIZE * 3 / 4)
    fail("too many states: raise TABLE_SIZE");
  visited[slot] = state;
  return true;
}

static int next_choice(int count) {
  if (count == 1 || !branching)
    return 0;
  EXPECT(depth < MAX_STEPS);
  if (depth == choice_count) {
    choices[choice_count].taken = 0;
    choices[choice_count++].count = count;
  }
  if (choices[depth].count != count)
    fail("the scenario did not repeat itself");
  return choices[depth++].taken;
}

int choose(int count) {
  return (int)observe((uint64_t)next_choice(count));
}

void stop_branching(void) {
  branching = false;
}

static void switch_to_next(void) {
  if (branching && depth == choice_count)
    branching = visit_state();
  int ready[MAX_THREADS], count = 0;
  for (int i = 0; i < thread_count; i++)
    if (threads[i].live && (threads[i].ready == NULL || threads[i].ready()))
      ready[count++] = i;
  if (count == 0)
    fail("deadlock");
  int next = ready[next_choice(count)];
  if (next != running && _setjmp(threads[running].resume) == 0) {
    running = next;
    _longjmp(threads[next].resume, 1);
  }
}

static void log_step(const char *what) {
  if (step_count == MAX_STEPS)
    fail("the run does not end");
  steps[step_count].thread = running;
  steps[step_count++].what = what;
}

void step_when(const char *what, bool (*ready)(void)) {
  if (hash_shared == NULL) {
    if (ready != NULL && !ready())
      fail("deadlock in %s", what);
    return;
  }
  struct thread *self = &threads[running];
  observe((uintptr_t)what);
  self->ready = ready;
  if (!self->in_first_step || ready != NULL)
    switch_to_next();
  self->ready = NULL;
  self->in_first_step = false;
  self->repeats = self->last_step == what ? self->repeats + 1 : 1;
  self->last_step = what;
  log_step(what);
}

void step(const char *what) {
  step_when(what, NULL);
}

int repeats_of(const char *what) {
  return threads[running].last_step == what ? threads[running].repeats : 0;
}

void begin_call(const char *what) {
  step(what);
  threads[running].in_first_step = true;
}

static jmp_buf spawner;

/* A stack serves the same thread number in every run. A new thread counts as being in a step. */
static void serve(int number) {
  if (_setjmp(threads[number].resume) == 0)
    _longjmp(spawner, 1);
  for (;;) {
    threads[running].body();
    threads[running].live = false;
    switch_to_next();
  }
}

static void make_stack(int number) {
  static char stacks[MAX_THREADS][STACK_SIZE];
  static ucontext_t context;
  EXPECT(getcontext(&context) == 0);
  context.uc_stack = (stack_t){.ss_sp = stacks[number], .ss_size = STACK_SIZE};
  makecontext(&context, (void (*)(void))serve, 1, number);
  if (_setjmp(spawner) == 0)
    EXPECT(setcontext(&context) == 0);
}

void spawn(void (*body)(void)) {
  EXPECT(thread_count < MAX_THREADS);
  struct thread *thread = &threads[thread_count++];
  thread->body = body;
  thread->history = 1;
  thread->live = thread->in_first_step = true;
}

int this_thread(void) {
  return running;
}

static bool others_ended(void) {
  for (int i = 1; i < thread_count; i++)
    if (threads[i].live)
      return false;
  return true;
}

void join_all(void) {
  step_when("join", others_ended);
}

effort_t explore(void (*scenario)(void), uint64_t (*shared)(void)) {
  for (int number = 1; number < MAX_THREADS; number++)
    make_stack(number);
  memset(visited, 0, sizeof visited);
  effort = (effort_t){0};
  hash_shared = shared;
  do {
    threads[0].live = branching = true;
    threads[0].history = 1;
    thread_count = 1;
    depth = step_count = 0;
    scenario();
    EXPECT(others_ended());
    effort.runs++;
    while (choice_count > 0 && ++choices[choice_count - 1].taken == choices[choice_count - 1].count)
      choice_count--;
  } while (choice_count > 0);
  hash_shared = NULL;
  branching = false;
  step_count = 0;
  return effort;
}
