/* HotSpot's POSIX Parker. With parker.h this file is the whole C library: cc -pthread -c parker.c
 * On Windows it also needs parker_win32.h, which stands in for pthreads.
 *
 * Part 1 is HotSpot's park and unpark, step for step, and can be read alone.
 * Part 2 is what Adaptive mode does around those steps.
 * Part 3 gives each thread its Parker and counts references. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* sched_getaffinity, and POSIX under -std=c11 */
#endif

#include "parker.h"

#ifdef PARKER_BINDING
#include "binding.h"
#endif

#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef _WIN32
#include "parker_win32.h"
#else
#include <pthread.h>
#include <sched.h>
#include <unistd.h>

/* The clock of relative waits: the one that the kernel times them by, and that Go reads. */
#ifdef __APPLE__
#define TIMEOUT_CLOCK CLOCK_UPTIME_RAW
#else
#define TIMEOUT_CLOCK CLOCK_MONOTONIC
#endif

/* A word of the calling thread's own, with get_NAME and set_NAME. */
#define THREAD_LOCAL(type, name, attributes)                                                       \
  static _Thread_local type name attributes;                                                       \
  static inline type get_##name(void) {                                                            \
    return name;                                                                                   \
  }                                                                                                \
  static inline void set_##name(type value) {                                                      \
    name = value;                                                                                  \
  }
#endif

#if PARKER_VERSION != 1 || PARKER_ADDITIONS != 1
#error "parker.h is stale: copy it again from beside this parker.c"
#endif

enum { NO_INDEX = -1, REL_INDEX = 0, ABS_INDEX = 1 };
enum { MAX_SECS = 100000000, NANOS_PER_SEC = 1000000000, NANOS_PER_MILLI = 1000000 };
enum { CACHE_LINE = 128 }; /* two 64-byte lines, since processors fetch them in pairs */

/* The way a park went. */
typedef enum {
  EXCHANGE_HIT = 1,
  INTERRUPT_PENDING,
  DEADLINE_PASSED,
  POLL_HIT,
  TRYLOCK_FAILED,
  RECHECK_HIT,
  CANCEL_PENDING,
  WAITED_RELATIVE,
  WAITED_ABSOLUTE
} branch_t;

typedef struct {
  branch_t branch;
  bool took_permit, timed_out;
} outcome_t;

typedef struct {
  int index; /* of the condvar to wait on */
  bool timed;
  struct timespec at; /* on that condvar's clock */
} deadline_t;

/* After a failed attempt, `skip` chances pass before the next. */
typedef struct {
  uint32_t skip, penalty;
} backoff_t;

/* Ordering. Both sides exchange `permit`, so every unpark, even one that finds a permit there,
 * happens before the park that takes it, and the taker's later loads cannot pass the taking.
 * `interrupted` is stored before the permit and loaded after it. An unpark that skips the mutex
 * stores `permit` and loads `may_sleep`, while the owner stores `may_sleep` and exchanges `permit`;
 * all four are sequentially consistent, so at least one side sees the other. */
struct parker {
  /* Written on every hand-off. */
  _Alignas(CACHE_LINE) atomic_uint permit; /* HotSpot's _counter: 0 or 1 */
  atomic_uint may_sleep; /* 0 only while an Adaptive owner is outside steps 5 to 8 */

  /* Read on every hand-off, seldom written. */
  _Alignas(CACHE_LINE) atomic_uint mode;
  atomic_uint interrupted;
  atomic_uint canceled; /* ends a wait without a permit; only a binding sets it */

  /* Written by the owner, for anyone who looks at the thread. */
  _Alignas(CACHE_LINE) atomic_uint state;
  atomic_int cur_index;                 /* the condvar being waited on; written under the mutex */
  _Alignas(8) _Atomic uint64_t sleeps;  /* how many times step 7 was reached */
  _Alignas(8) _Atomic int64_t slept_at; /* when it last was, in monotonic nanoseconds */

  backoff_t spinning, yielding; /* the owner's alone */
  bool one_cpu, slept_long;     /* the owner's alone */

  pthread_mutex_t mutex;
  pthread_cond_t cond[2];
  clockid_t clock[2]; /* of each condvar; constant, like the id and the name */

#ifdef PARKER_BINDING
  roster_entry_t roster;
#endif

  atomic_size_t references;
  uint64_t id;
  size_t name_length;
  char name[];
};

static void check(int error, const char *call) {
  if (error != 0) {
    fprintf(stderr, "parker: %s failed: %s\n", call, strerror(error));
    abort();
  }
}

static struct timespec read_clock(clockid_t clock) {
  struct timespec now;
  check(clock_gettime(clock, &now) == 0 ? 0 : errno, "clock_gettime");
  return now;
}

static int64_t to_nanos(struct timespec time) {
  return (int64_t)time.tv_sec * NANOS_PER_SEC + time.tv_nsec;
}

static int64_t monotonic_nanos(void) {
  return to_nanos(read_clock(CLOCK_MONOTONIC));
}

static int64_t nanos_left(const parker_t *p, const deadline_t *deadline) {
  return to_nanos(deadline->at) - to_nanos(read_clock(p->clock[deadline->index]));
}

static void show_state(parker_t *p, parker_state_t state) {
  atomic_store_explicit(&p->state, state, memory_order_release);
}

static bool take_permit(parker_t *p) {
  return atomic_exchange(&p->permit, 0) != 0;
}

/* The condvar call of step 7, and the one place where platforms differ in it. */
static int cond_wait(parker_t *p, const deadline_t *deadline) {
  pthread_cond_t *cond = &p->cond[deadline->index];
#ifdef __APPLE__
  /* macOS cannot put a condvar on the monotonic clock, but has a wait that takes an interval. Its
   * untimed wait may report ETIMEDOUT, which is only a spurious wake-up. */
  if (!deadline->timed) {
    int error = pthread_cond_wait(cond, &p->mutex);
    return error == ETIMEDOUT ? 0 : error;
  }
  if (deadline->index == REL_INDEX) {
    int64_t left = nanos_left(p, deadline);
    if (left <= 0)
      return ETIMEDOUT;
    struct timespec interval = {left / NANOS_PER_SEC, left % NANOS_PER_SEC};
    return pthread_cond_timedwait_relative_np(cond, &p->mutex, &interval);
  }
#endif
  if (!deadline->timed)
    return pthread_cond_wait(cond, &p->mutex);
  return pthread_cond_timedwait(cond, &p->mutex, &deadline->at);
}

/* ---- Part 1: HotSpot's steps ---------------------------------------------------------------- */

static outcome_t lock_and_wait(parker_t *p, const deadline_t *deadline);
static outcome_t poll_then_wait(parker_t *p, const deadline_t *deadline);
static void wait_once(parker_t *p, const deadline_t *deadline, bool *timed_out);

/* HotSpot's to_abstime, for a positive time. The clamp keeps every sum from overflowing. */
static deadline_t to_abstime(const parker_t *p, bool is_absolute, int64_t time) {
  deadline_t deadline = {.index = is_absolute ? ABS_INDEX : REL_INDEX, .timed = true};
  struct timespec now = read_clock(p->clock[deadline.index]);
  int64_t limit = (int64_t)now.tv_sec + MAX_SECS;
  if (sizeof(time_t) < sizeof limit && limit > INT32_MAX)
    limit = INT32_MAX;
  int64_t seconds = is_absolute ? time / 1000 : now.tv_sec + time / NANOS_PER_SEC;
  int64_t nanos = is_absolute ? time % 1000 * NANOS_PER_MILLI : now.tv_nsec + time % NANOS_PER_SEC;
  if (seconds >= limit) {
    seconds = limit;
    nanos = 0;
  }
  deadline.at.tv_sec = (time_t)(seconds + nanos / NANOS_PER_SEC);
  deadline.at.tv_nsec = (long)(nanos % NANOS_PER_SEC);
  return deadline;
}

/* Parker::park. Only p's own thread calls it. */
static outcome_t park(parker_t *p, bool is_absolute, int64_t time) {
  /* Step 1, exchange: a permit that is there ends the park, whatever the flag or the time. */
  if (take_permit(p))
    return (outcome_t){.branch = EXCHANGE_HIT, .took_permit = true};

  /* Step 2, check_interrupt: read once. A later interrupt arrives as a permit. */
  if (atomic_load(&p->interrupted))
    return (outcome_t){.branch = INTERRUPT_PENDING};

  /* Step 3, decode_time. Even a time that is over shows its state for a moment, as on the JVM. */
  if (time < 0 || (is_absolute && time == 0)) {
    show_state(p, time == 0 ? PARKER_WAITING : PARKER_TIMED_WAITING);
    show_state(p, PARKER_RUNNABLE);
    return (outcome_t){.branch = DEADLINE_PASSED, .timed_out = true};
  }
  deadline_t deadline = {.index = REL_INDEX};
  if (time > 0)
    deadline = to_abstime(p, is_absolute, time);

  /* Step 4 tells the JVM that the thread is blocked. There is no VM to tell here. */
  if (atomic_load(&p->mode) == PARKER_ADAPTIVE)
    return poll_then_wait(p, &deadline);
  return lock_and_wait(p, &deadline);
}

static outcome_t lock_and_wait(parker_t *p, const deadline_t *deadline) {
  /* Step 5, trylock: whoever holds the mutex is waking us, so do not wait. The permit stays. */
  int error = pthread_mutex_trylock(&p->mutex);
  if (error == EBUSY)
    return (outcome_t){.branch = TRYLOCK_FAILED};
  check(error, "pthread_mutex_trylock");

  outcome_t outcome = {0};
  if (take_permit(p)) {
    /* Step 6, recheck: an unpark came between the exchange and the mutex. */
    outcome.branch = RECHECK_HIT;
    outcome.took_permit = true;
  } else if (atomic_load(&p->canceled)) {
    outcome.branch = CANCEL_PENDING;
  } else {
    /* Step 7, wait: once, so a spurious wake-up reaches the caller. */
    atomic_store_explicit(&p->cur_index, deadline->index, memory_order_relaxed);
    wait_once(p, deadline, &outcome.timed_out);

    /* Step 8, consume: an unpark that raced with the timeout is absorbed here. */
    atomic_store_explicit(&p->cur_index, NO_INDEX, memory_order_relaxed);
    outcome.branch = deadline->index == REL_INDEX ? WAITED_RELATIVE : WAITED_ABSOLUTE;
    outcome.took_permit = take_permit(p);
  }
  check(pthread_mutex_unlock(&p->mutex), "pthread_mutex_unlock");
  atomic_thread_fence(memory_order_seq_cst);
  return outcome;
}

/* Parker::unpark. The caller's reference keeps p alive through the late signal. */
static void unpark(parker_t *p) {
  /* Step 1, lock: always, even if the permit is there. */
  check(pthread_mutex_lock(&p->mutex), "pthread_mutex_lock");

  /* Step 2, give_permit, and note where the owner sleeps. */
  unsigned had_permit = atomic_exchange(&p->permit, 1);
  int index = atomic_load_explicit(&p->cur_index, memory_order_relaxed);

  /* Step 3, unlock. */
  check(pthread_mutex_unlock(&p->mutex), "pthread_mutex_unlock");

  /* Step 4, signal: after unlocking, so that the woken thread does not run into a held mutex. The
   * price is that the signal may hit its next park. */
  if (!had_permit && index != NO_INDEX)
    check(pthread_cond_signal(&p->cond[index]), "pthread_cond_signal");
}

/* pthread_cancel leaves a wait with the mutex held, which would hang every later unpark. */
static void abandon_wait(void *parker) {
  parker_t *p = parker;
  show_state(p, PARKER_RUNNABLE);
  atomic_store_explicit(&p->cur_index, NO_INDEX, memory_order_relaxed);
  check(pthread_mutex_unlock(&p->mutex), "pthread_mutex_unlock");
}

/* The state is shown under the mutex and withdrawn before the permit is taken, so an observer who
 * reads no permit and then a waiting state has seen a thread that nobody has woken. */
static void wait_once(parker_t *p, const deadline_t *deadline, bool *timed_out) {
  atomic_store_explicit(&p->slept_at, monotonic_nanos(), memory_order_relaxed);
  atomic_fetch_add_explicit(&p->sleeps, 1, memory_order_release);
  show_state(p, deadline->timed ? PARKER_TIMED_WAITING : PARKER_WAITING);

  pthread_cleanup_push(abandon_wait, p);
  int error = cond_wait(p, deadline);
  *timed_out = deadline->timed && error == ETIMEDOUT;
  check(*timed_out ? 0 : error, deadline->timed ? "pthread_cond_timedwait" : "pthread_cond_wait");
  pthread_cleanup_pop(0);

  show_state(p, PARKER_RUNNABLE);
}

/* ---- Part 2: Adaptive ----------------------------------------------------------------------- */

enum {
  SPIN_LIMIT = 128,    /* pauses: a few microseconds, enough for a waker on another core */
  POLL_NANOS = 200000, /* the longest that yielding goes on */
  CHEAP_NANOS = 25000, /* yielding costs about what sleeping does if it ends this soon, */
  CHEAP_YIELDS = 16,   /* or in this few turns, since other threads then had the core */
  MAX_PENALTY = 1023   /* where polling never pays, one park in 1,024 still tries it */
};

static bool backoff_allows(backoff_t *backoff) {
  if (backoff->skip == 0)
    return true;
  backoff->skip--;
  return false;
}

static void backoff_learn(backoff_t *backoff, bool paid) {
  if (paid) {
    backoff->penalty /= 2;
  } else {
    backoff->skip = backoff->penalty;
    backoff->penalty = (backoff->penalty * 2 + 1) & MAX_PENALTY;
  }
}

/* A thread pinned to one CPU can still be woken from another, so the process's mask counts too. */
static bool ask_for_one_cpu(void) {
#ifdef __linux__
  cpu_set_t thread, process;
  if (sched_getaffinity(0, sizeof thread, &thread) == 0 &&
      sched_getaffinity(getpid(), sizeof process, &process) == 0) {
    CPU_OR(&thread, &thread, &process);
    return CPU_COUNT(&thread) == 1;
  }
#endif
  return sysconf(_SC_NPROCESSORS_ONLN) == 1;
}

/* Keeps errno, which sched_getaffinity sets on a machine with more CPUs than a cpu_set_t holds. */
static bool has_one_cpu(void) {
  int saved = errno;
  bool one = ask_for_one_cpu();
  errno = saved;
  return one;
}

static void relax_cpu(void) {
#if defined(__x86_64__) || defined(__i386__)
  __asm__ volatile("pause");
#elif defined(__aarch64__)
  __asm__ volatile("isb");
#endif
}

/* Catches a waker that is running on another core. Polling by exchange keeps the cache line here,
 * which saves a transfer when the permit comes. */
static bool spin_for_permit(parker_t *p) {
  if (!backoff_allows(&p->spinning))
    return false;
  if (p->spinning.penalty == MAX_PENALTY)
    p->one_cpu = has_one_cpu();
  bool took = false;
  for (int spins = p->one_cpu ? 0 : SPIN_LIMIT; spins > 0 && !took; spins--) {
    relax_cpu();
    took = take_permit(p);
  }
  backoff_learn(&p->spinning, took);
  return took;
}

/* Catches a waker that needs this core, or is itself still waking up; on one CPU it yields once. A
 * permit that comes late counts as a failure: either the core was burnt, or it went to a stranger
 * and a sleeper would have been woken sooner. */
static bool yield_for_permit(parker_t *p, const deadline_t *deadline) {
  if (!backoff_allows(&p->yielding))
    return false;
  if (deadline->timed && nanos_left(p, deadline) < POLL_NANOS)
    return false;
  int64_t start = monotonic_nanos(), waited;
  int yields = 0;
  bool took;
  do {
    check(sched_yield() == 0 ? 0 : errno, "sched_yield");
    yields++;
    took = take_permit(p);
    waited = monotonic_nanos() - start;
  } while (!took && !p->one_cpu && waited < POLL_NANOS);
  bool cheap = waited < (yields <= CHEAP_YIELDS ? POLL_NANOS : CHEAP_NANOS);
  backoff_learn(&p->yielding, took && cheap);
  return took;
}

/* Polling shows no state: a thread that is reported as waiting is really asleep. */
static outcome_t poll_then_wait(parker_t *p, const deadline_t *deadline) {
  /* poll, unless the last sleep showed that wake-ups are too far apart for that. */
  if (!p->slept_long && (spin_for_permit(p) || yield_for_permit(p, deadline)))
    return (outcome_t){.branch = POLL_HIT, .took_permit = true};

  /* announce_sleep: from here on an unpark has to go through the mutex. */
  int64_t start = monotonic_nanos();
  atomic_store(&p->may_sleep, 1);
  outcome_t outcome = lock_and_wait(p, deadline);
  atomic_store_explicit(&p->may_sleep, 0, memory_order_release);
  p->slept_long = monotonic_nanos() - start > POLL_NANOS;
  return outcome;
}

/* wake_sleeper: the owner holds the mutex from its recheck until it sleeps, so once we have had the
 * mutex it has either seen what we stored or told us where to signal. */
static void wake_sleeper(parker_t *p) {
  check(pthread_mutex_lock(&p->mutex), "pthread_mutex_lock");
  int index = atomic_load_explicit(&p->cur_index, memory_order_relaxed);
  check(pthread_mutex_unlock(&p->mutex), "pthread_mutex_unlock");
  if (index != NO_INDEX)
    check(pthread_cond_signal(&p->cond[index]), "pthread_cond_signal");
}

/* give_permit, then check_sleeper. Still right if the owner has just turned Exact, because an Exact
 * owner keeps may_sleep set. */
static void unpark_lock_free(parker_t *p) {
  if (atomic_exchange(&p->permit, 1) == 0 && atomic_load(&p->may_sleep))
    wake_sleeper(p);
}

/* ---- Part 3: threads and references --------------------------------------------------------- */

THREAD_LOCAL(parker_t *, current, )
THREAD_LOCAL(bool, attached, ) /* `current` came from parker_attach, not from a binding */
THREAD_LOCAL(bool, exiting, )  /* our key destructor has run */

static pthread_once_t exit_key_once = PTHREAD_ONCE_INIT;
static pthread_key_t exit_key; /* set on attached threads, so that their exit detaches them */
static int exit_key_error;

static parker_reason_t reason_for(parker_t *p, outcome_t outcome) {
  if (atomic_load(&p->interrupted))
    return PARKER_INTERRUPTED;
  if (outcome.took_permit)
    return PARKER_UNPARKED;
  return outcome.timed_out ? PARKER_TIMED_OUT : PARKER_SPURIOUS;
}

static void set_mode(parker_t *p, parker_mode_t mode) {
  atomic_store(&p->may_sleep, mode == PARKER_EXACT);
  atomic_store(&p->mode, mode);
  if (mode == PARKER_ADAPTIVE)
    p->one_cpu = has_one_cpu();
}

static int init_mutex(pthread_mutex_t *mutex) {
  pthread_mutexattr_t attributes;
  int error = pthread_mutexattr_init(&attributes);
  if (error != 0)
    return error;
  check(pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_NORMAL), "pthread_mutexattr_settype");
  error = pthread_mutex_init(mutex, &attributes);
  check(pthread_mutexattr_destroy(&attributes), "pthread_mutexattr_destroy");
  return error;
}

/* Where the monotonic clock is refused, relative waits use the wall clock, as in HotSpot. */
static int init_relative_cond(parker_t *p) {
  pthread_condattr_t attributes;
  int error = pthread_condattr_init(&attributes);
  if (error != 0)
    return error;
  p->clock[REL_INDEX] = TIMEOUT_CLOCK;
#ifndef __APPLE__
  if (pthread_condattr_setclock(&attributes, TIMEOUT_CLOCK) != 0)
    p->clock[REL_INDEX] = CLOCK_REALTIME;
#endif
  error = pthread_cond_init(&p->cond[REL_INDEX], &attributes);
  check(pthread_condattr_destroy(&attributes), "pthread_condattr_destroy");
  return error;
}

static int init_pthread_objects(parker_t *p) {
  int error = init_mutex(&p->mutex);
  if (error != 0)
    return error;
  error = init_relative_cond(p);
  if (error == 0) {
    p->clock[ABS_INDEX] = CLOCK_REALTIME;
    error = pthread_cond_init(&p->cond[ABS_INDEX], NULL);
    if (error == 0)
      return 0;
    check(pthread_cond_destroy(&p->cond[REL_INDEX]), "pthread_cond_destroy");
  }
  check(pthread_mutex_destroy(&p->mutex), "pthread_mutex_destroy");
  return error;
}

/* A new Parker with one reference, or NULL and errno. */
static parker_t *create(const char *name, size_t name_length) {
  static _Atomic uint64_t last_id;
  size_t size = (sizeof(parker_t) + name_length + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
  parker_t *p = aligned_alloc(CACHE_LINE, size);
  if (p == NULL) {
    errno = ENOMEM;
    return NULL;
  }
  memset(p, 0, size);
  int error = init_pthread_objects(p);
  if (error != 0) {
    free(p);
    errno = error;
    return NULL;
  }
  atomic_init(&p->may_sleep, 1);
  atomic_init(&p->cur_index, NO_INDEX);
  atomic_init(&p->references, 1);
  p->id = atomic_fetch_add(&last_id, 1) + 1;
  p->name_length = name_length;
  if (name_length > 0)
    memcpy(p->name, name, name_length);
  return p;
}

/* A binding to another language is compiled into this file, to reach the functions above. */
#ifdef PARKER_BINDING
#include "binding_impl.h"
#else
#define binding_attach(p) ((void)0)
#define binding_detach(p) ((void)0)
#endif

/* On macOS the thread-locals may have been reset by now, so the key's value says what is attached:
 * the Parker, or the key's own address once the thread has detached. */
static void detach_on_exit(void *value) {
  set_exiting(true);
  set_attached(value != &exit_key);
  if (get_attached())
    set_current(value);
  parker_detach();
}

static void create_exit_key(void) {
  exit_key_error = pthread_key_create(&exit_key, detach_on_exit);
}

int parker_version(void) {
  return PARKER_VERSION;
}

int parker_additions(void) {
  return PARKER_ADDITIONS;
}

parker_t *parker_attach(const char *name) {
  if (get_current() != NULL)
    return get_current();
  check(pthread_once(&exit_key_once, create_exit_key), "pthread_once");
  /* Destructors run a limited number of rounds, so nothing might detach an exiting thread again. */
  int error = get_exiting() ? ESRCH : exit_key_error;
  if (error != 0) {
    errno = error;
    return NULL;
  }
  parker_t *p = create(name, name == NULL ? 0 : strlen(name));
  if (p == NULL)
    return NULL;
  error = pthread_setspecific(exit_key, p);
  if (error != 0) {
    parker_release(p);
    errno = error;
    return NULL;
  }
  binding_attach(p);
  set_attached(true);
  set_current(p);
  return p;
}

void parker_detach(void) {
  if (!get_attached())
    return;
  parker_t *p = get_current();
  set_attached(false);
  set_current(NULL);
  if (!get_exiting())
    check(pthread_setspecific(exit_key, &exit_key), "pthread_setspecific");
  show_state(p, PARKER_TERMINATED);
  binding_detach(p);
  parker_release(p);
}

parker_t *parker_current(void) {
  return get_current();
}

parker_t *parker_retain(parker_t *p) {
  if (p != NULL)
    atomic_fetch_add_explicit(&p->references, 1, memory_order_relaxed);
  return p;
}

void parker_release(parker_t *p) {
  if (p == NULL || atomic_fetch_sub_explicit(&p->references, 1, memory_order_acq_rel) != 1)
    return;
  check(pthread_cond_destroy(&p->cond[ABS_INDEX]), "pthread_cond_destroy");
  check(pthread_cond_destroy(&p->cond[REL_INDEX]), "pthread_cond_destroy");
  check(pthread_mutex_destroy(&p->mutex), "pthread_mutex_destroy");
  free(p);
}

parker_reason_t parker_park(bool is_absolute, int64_t time) {
  parker_t *p = get_current();
  if (p == NULL) {
    errno = EPERM;
    return PARKER_NOT_ATTACHED;
  }
  return reason_for(p, park(p, is_absolute, time));
}

void parker_unpark(parker_t *p) {
  if (p == NULL)
    return;
  if (atomic_load(&p->mode) == PARKER_ADAPTIVE)
    unpark_lock_free(p);
  else
    unpark(p);
}

void parker_interrupt(parker_t *p) {
  if (p == NULL)
    return;
  atomic_store(&p->interrupted, 1);
  parker_unpark(p);
}

bool parker_is_interrupted(const parker_t *p) {
  return p != NULL && atomic_load(&p->interrupted) != 0;
}

parker_state_t parker_state(const parker_t *p) {
  return p == NULL ? PARKER_TERMINATED : (parker_state_t)atomic_load(&p->state);
}

bool parker_clear_interrupt(void) {
  return get_current() != NULL && atomic_exchange(&get_current()->interrupted, 0) != 0;
}

void parker_set_mode(parker_mode_t mode) {
  if (get_current() == NULL)
    errno = EPERM;
  else if (mode != PARKER_EXACT && mode != PARKER_ADAPTIVE)
    errno = EINVAL;
  else
    set_mode(get_current(), mode);
}
