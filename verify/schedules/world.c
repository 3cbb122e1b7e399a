#include "world.h"

#include "binding.h"
#include "faults.h"
#include "scheduler.h"
#include "witness.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

world_t world;

static struct {
  _Alignas(128) unsigned char block[1024];
  size_t size;
  bool allocated;

  int holder;
  const pthread_cond_t *waiting_on; /* from the start of a wait until it has the mutex back */
  bool asleep;
  const pthread_cond_t *seen_waiting[MAX_THREADS]; /* when that thread last had the mutex */
} parker;

/* The fakes keep these in the bytes of a mutex or condvar. */
typedef struct {
  bool initialised;
  clockid_t clock;
} object_t;

void reset_world(void) {
  EXPECT(world.resources == 0);
  memset(&world, 0, sizeof world);
  world.monotonic = 1000 * SECOND + 900 * MILLISECOND;
  world.wall = 1800000000 * SECOND + 250 * MILLISECOND;
  world.thread_cpus = world.process_cpus = 3;
  world.online_cpus = 2;
  memset(&parker, 0, sizeof parker);
  parker.holder = NOBODY;
}

void pass_time(int64_t nanos) {
  world.monotonic += nanos;
  world.wall += nanos;
}

uint64_t hash_world(void) {
  uint64_t hash = hash_bytes(hash_bytes(0, &world, sizeof world), parker.block, parker.size);
  const char *rest = (const char *)&parker.size;
  return hash_bytes(hash, rest, (size_t)((const char *)(&parker + 1) - rest));
}

uint32_t *parker_word(int offset) {
  return (uint32_t *)(parker.block + offset);
}

int mutex_holder(void) {
  return parker.holder;
}

static bool is_in_parker(const void *address) {
  return (uintptr_t)address - (uintptr_t)parker.block < sizeof parker.block;
}

static void touch(const void *address) {
  if (is_in_parker(address) && !parker.allocated)
    fail("the Parker was used after free");
}

static object_t *use(void *object) {
  touch(object);
  EXPECT(((object_t *)object)->initialised);
  return object;
}

static int refusal(const char *call) {
  if (world.refuse.call == NULL || strcmp(world.refuse.call, call) != 0 || world.refuse.skip-- > 0)
    return 0;
  world.refuse.call = NULL;
  return world.refuse.error;
}

static int acquire_resource(const char *call) {
  int error = refusal(call);
  world.resources += error == 0;
  return error;
}

/* ---- Memory ---------------------------------------------------------------------------------- */

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
  EXPECT(!parker.allocated && size <= sizeof parker.block && size % alignment == 0);
  if (acquire_resource("aligned_alloc") != 0)
    return NULL;
  parker.allocated = true;
  parker.size = size;
  return memset(parker.block, 0xaa, size);
}

void __wrap_free(void *block) {
  EXPECT(block == parker.block);
  touch(block);
  parker.allocated = false;
  world.resources--;
  memset(block, 0xdd, parker.size);
  tell(FREED, "", 0);
}

/* ---- Atomics: -fno-inline-atomics turns each into a call ------------------------------------- */

static const char *name_of(const void *word) {
  switch ((const unsigned char *)word - parker.block) {
  case PARKER_AT_PERMIT:
    return "permit";
  case PARKER_AT_MAY_SLEEP:
    return "may_sleep";
  case PARKER_AT_MODE:
    return "mode";
  case PARKER_AT_INTERRUPTED:
    return "interrupted";
  case PARKER_AT_CANCELED:
    return "canceled";
  case PARKER_AT_CUR_INDEX:
    return "cur_index";
  default:
    return "another word";
  }
}

/* No step of the protocol reads the state or the statistics, so writing them is no step. */
static void access_word(const void *word) {
  if (word != parker_word(PARKER_AT_STATE))
    step(name_of(word));
  touch(word);
}

/* A spin would multiply the states by its length. After two looks it runs on undisturbed, and so
 * sees what it saw last. */
static bool is_spinning_on(const uint32_t *word) {
  return repeats_of(name_of(word)) >= 2;
}

uint32_t __wrap___atomic_load_4(uint32_t *word) {
  if (is_spinning_on(word))
    return *word;
  access_word(word);
  tell(LOADED, name_of(word), *word);
  return (uint32_t)observe(*word);
}

void __wrap___atomic_store_4(uint32_t *word, uint32_t value) {
  access_word(word);
  *word = value;
  tell(STORED, name_of(word), (int32_t)value);
}

uint32_t __wrap___atomic_exchange_4(uint32_t *word, uint32_t value) {
  if (is_spinning_on(word) && *word == value)
    return value;
  access_word(word);
  uint32_t old = *word;
  *word = value;
  tell(EXCHANGED, name_of(word), old);
  return (uint32_t)observe(old);
}

void __wrap___atomic_store_8(uint64_t *word, uint64_t value) {
  touch(word);
  *word = value;
}

/* The counter of ids stands still, so that every run makes the same Parker. */
uint64_t __wrap___atomic_fetch_add_8(uint64_t *word, uint64_t amount) {
  touch(word);
  return is_in_parker(word) ? (*word += amount) - amount : 0;
}

uint64_t __wrap___atomic_fetch_sub_8(uint64_t *word, uint64_t amount) {
  step("references");
  touch(word);
  *word -= amount;
  tell(RELEASED, "", (int64_t)*word);
  return observe(*word + amount);
}

/* ---- Making and destroying ------------------------------------------------------------------- */

static int init_object(void *object, const char *call, clockid_t clock) {
  int error = acquire_resource(call);
  ((object_t *)object)->initialised = error == 0;
  ((object_t *)object)->clock = clock;
  return error;
}

static int destroy_object(void *object) {
  EXPECT(parker.holder == NOBODY && parker.waiting_on == NULL);
  use(object)->initialised = false;
  world.resources--;
  return 0;
}

int __wrap_pthread_mutexattr_init(pthread_mutexattr_t *attributes) {
  memset(attributes, 0, sizeof *attributes);
  return acquire_resource("pthread_mutexattr_init");
}

int __wrap_pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int type) {
  FAIL_HERE_ONCE("pthread_mutexattr_settype");
  EXPECT(attributes != NULL && type == PTHREAD_MUTEX_NORMAL);
  return 0;
}

int __wrap_pthread_mutexattr_destroy(void) {
  FAIL_HERE_ONCE("pthread_mutexattr_destroy");
  world.resources--;
  return 0;
}

int __wrap_pthread_mutex_init(pthread_mutex_t *mutex) {
  return init_object(mutex, "pthread_mutex_init", 0);
}

int __wrap_pthread_mutex_destroy(pthread_mutex_t *mutex) {
  FAIL_HERE_ONCE("pthread_mutex_destroy");
  return destroy_object(mutex);
}

/* A pthread_condattr_t holds just its clock here. */
_Static_assert(sizeof(pthread_condattr_t) >= sizeof(clockid_t), "no room for the clock");

int __wrap_pthread_condattr_init(clockid_t *attributes) {
  *attributes = CLOCK_REALTIME;
  return acquire_resource("pthread_condattr_init");
}

int __wrap_pthread_condattr_setclock(clockid_t *attributes, clockid_t clock) {
  int error = refusal("pthread_condattr_setclock");
  if (error == 0)
    *attributes = clock;
  return error;
}

int __wrap_pthread_condattr_destroy(void) {
  FAIL_HERE_ONCE("pthread_condattr_destroy");
  world.resources--;
  return 0;
}

int __wrap_pthread_cond_init(pthread_cond_t *cond, const clockid_t *attributes) {
  return init_object(cond, "pthread_cond_init", attributes == NULL ? CLOCK_REALTIME : *attributes);
}

int __wrap_pthread_cond_destroy(pthread_cond_t *cond) {
  FAIL_HERE_ONCE("pthread_cond_destroy");
  return destroy_object(cond);
}

int __wrap_pthread_once(pthread_once_t *once, void (*init)(void)) {
  FAIL_HERE_ONCE("pthread_once");
  return pthread_once(once, init);
}

int __wrap_pthread_key_create(pthread_key_t *key, void (*destructor)(void *)) {
  int error = refusal("pthread_key_create");
  return error != 0 ? error : pthread_key_create(key, destructor);
}

int __wrap_pthread_setspecific(pthread_key_t key, const void *value) {
  if (!is_in_parker(value)) /* only an attach can be refused, since it makes the slot */
    FAIL_HERE_ONCE("pthread_setspecific");
  int error = refusal("pthread_setspecific");
  return error != 0 ? error : pthread_setspecific(key, value);
}

int __wrap_pthread_setcancelstate(int state, int *old) {
  FAIL_HERE_ONCE("pthread_setcancelstate");
  return pthread_setcancelstate(state, old);
}

/* ---- The mutex and the condvars. The binding's own mutex is never contended here. ------------ */

static bool mutex_is_free(void) {
  return parker.holder == NOBODY;
}

static void take_mutex(const char *what, pthread_mutex_t *mutex) {
  step_when(what, mutex_is_free);
  use(mutex);
  parker.holder = this_thread();
}

int __wrap_pthread_mutex_lock(pthread_mutex_t *mutex) {
  FAIL_HERE_ONCE("pthread_mutex_lock");
  if (is_in_parker(mutex)) {
    take_mutex("pthread_mutex_lock", mutex);
    parker.seen_waiting[this_thread()] = parker.waiting_on;
    world.locks++;
    tell(LOCKED, "", 0);
  }
  return 0;
}

int __wrap_pthread_mutex_trylock(pthread_mutex_t *mutex) {
  FAIL_HERE_ONCE("pthread_mutex_trylock");
  step("pthread_mutex_trylock");
  use(mutex);
  world.calls.trylocks++;
  if (!observe(mutex_is_free())) {
    world.calls.failed_trylocks++;
    tell(TRIED_LOCK, "", false);
    return EBUSY;
  }
  parker.holder = this_thread();
  tell(TRIED_LOCK, "", true);
  return 0;
}

int __wrap_pthread_mutex_unlock(pthread_mutex_t *mutex) {
  FAIL_HERE_ONCE("pthread_mutex_unlock");
  if (is_in_parker(mutex)) {
    step("pthread_mutex_unlock");
    use(mutex);
    EXPECT(parker.holder == this_thread());
    parker.holder = NOBODY;
    tell(UNLOCKED, "", 0);
  }
  return 0;
}

static const char *name_of_condvar(pthread_cond_t *cond) {
  return use(cond)->clock == CLOCK_MONOTONIC ? "REL" : "ABS";
}

int __wrap_pthread_cond_signal(pthread_cond_t *cond) {
  FAIL_HERE_ONCE("pthread_cond_signal");
  step("pthread_cond_signal");
  use(cond);
  if (parker.holder == this_thread())
    fail("a signal was made before the unlock");
  if (parker.seen_waiting[this_thread()] != cond)
    flaw(OTHER_FLAW, "a signal went to a condvar that nobody was waiting on");
  parker.seen_waiting[this_thread()] = NULL;
  world.signals++;
  tell(SIGNAL_SENT, name_of_condvar(cond), parker.waiting_on == cond && parker.asleep);
  if (parker.waiting_on == cond)
    parker.asleep = false;
  return 0;
}

static int64_t now_on(clockid_t clock) {
  EXPECT(clock == CLOCK_MONOTONIC || clock == CLOCK_REALTIME);
  return clock == CLOCK_MONOTONIC ? world.monotonic : world.wall;
}

static wait_end_t wake_unsignalled(clockid_t clock, int64_t deadline) {
  if (world.on_sleep != NULL)
    world.on_sleep();
  if (deadline == 0 || choose(2) == 1)
    return WOKE_SPURIOUSLY;
  if (deadline > now_on(clock))
    pass_time(deadline - now_on(clock));
  return TIMED_OUT;
}

static int wait_for_signal(pthread_cond_t *cond, pthread_mutex_t *mutex, int64_t deadline) {
  step("begin to wait");
  EXPECT(parker.holder == this_thread() && parker.waiting_on == NULL);
  clockid_t clock = use(cond)->clock;
  world.waits++;
  world.calls.waits++;
  world.calls.wait_clock = clock;
  world.calls.wait_deadline = deadline;
  if (world.cancel_waits) {
    EXPECT(pthread_cancel(pthread_self()) == 0);
    pthread_testcancel();
  }
  parker.holder = NOBODY;
  parker.waiting_on = cond;
  parker.asleep = true;
  world.wall += world.wall_step;
  tell(BEGAN_WAIT, name_of_condvar(cond), 0);

  step("wake");
  world.calls.wait_end = observe(parker.asleep) ? wake_unsignalled(clock, deadline) : SIGNALLED;
  parker.asleep = false;
  tell(WOKE, "", world.calls.wait_end);

  take_mutex("take the mutex back", mutex);
  parker.waiting_on = NULL;
  tell(RELOCKED, "", 0);
  return world.calls.wait_end == TIMED_OUT ? ETIMEDOUT : 0;
}

int __wrap_pthread_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex) {
  FAIL_HERE_ONCE("pthread_cond_wait");
  return wait_for_signal(cond, mutex, 0);
}

int __wrap_pthread_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                                  const struct timespec *at) {
  FAIL_HERE_ONCE("pthread_cond_timedwait");
  EXPECT(at->tv_sec >= 0 && at->tv_sec < INT64_MAX / SECOND);
  EXPECT(at->tv_nsec >= 0 && at->tv_nsec < SECOND);
  return wait_for_signal(cond, mutex, at->tv_sec * SECOND + at->tv_nsec);
}

/* ---- Clocks and processors ------------------------------------------------------------------- */

int __wrap_clock_gettime(clockid_t clock, struct timespec *now) {
  FAIL_HERE_ONCE_WITH_ERRNO("clock_gettime");
  step("clock_gettime");
  int64_t nanos = (int64_t)observe((uint64_t)now_on(clock));
  *now = (struct timespec){nanos / SECOND, nanos % SECOND};
  return 0;
}

int __wrap_sched_yield(void) {
  FAIL_HERE_ONCE_WITH_ERRNO("sched_yield");
  step("sched_yield");
  world.calls.yields++;
  tell(YIELDED, "", 0);
  pass_time(world.on_yield != NULL ? world.on_yield() : SECOND);
  return 0;
}

int __wrap_sched_getaffinity(pid_t pid, size_t size, cpu_set_t *set) {
  if ((errno = refusal("sched_getaffinity")) != 0)
    return -1;
  CPU_ZERO_S(size, set);
  for (int mask = pid == 0 ? world.thread_cpus : world.process_cpus, cpu = 0; mask >> cpu; cpu++)
    if (mask >> cpu & 1)
      CPU_SET_S(cpu, size, set);
  return 0;
}

pid_t __wrap_getpid(void) {
  return 1;
}

long __wrap_sysconf(int name) {
  EXPECT(name == _SC_NPROCESSORS_ONLN);
  return world.online_cpus;
}
