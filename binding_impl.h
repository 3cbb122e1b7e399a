/* The bodies of binding.h. parker.c includes this when the Go package builds it. */
#include "binding.h"

#ifdef __linux__
#include <sys/syscall.h>
#endif

#define ASSERT_OFFSET(field, offset)                                                               \
  _Static_assert(offsetof(parker_t, field) == (offset), #field " is not where Go looks for it")
ASSERT_OFFSET(permit, PARKER_AT_PERMIT);
ASSERT_OFFSET(may_sleep, PARKER_AT_MAY_SLEEP);
ASSERT_OFFSET(mode, PARKER_AT_MODE);
ASSERT_OFFSET(interrupted, PARKER_AT_INTERRUPTED);
ASSERT_OFFSET(canceled, PARKER_AT_CANCELED);
ASSERT_OFFSET(state, PARKER_AT_STATE);
ASSERT_OFFSET(cur_index, PARKER_AT_CUR_INDEX);
ASSERT_OFFSET(sleeps, PARKER_AT_SLEEPS);
ASSERT_OFFSET(slept_at, PARKER_AT_SLEPT_AT);

/* The initial-exec model fixes the distance from the thread pointer. The Go runtime's own
 * thread-local uses it too, so it rules out no way of linking. */
THREAD_LOCAL(uint32_t, current_slot, __attribute__((tls_model("initial-exec"))))

/* Attached threads are listed here and announce their end here, so they never have to enter Go. */
static pthread_mutex_t roster_mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t watched_ended; /* at most one waiter; made by the first watch */
static bool ever_watched;
static parker_t *newest_attached, *newest_ended; /* the second list holds a reference to each */
static size_t attached_count;

static void lock_roster(void) {
  check(pthread_mutex_lock(&roster_mutex), "pthread_mutex_lock");
}

static void unlock_roster(void) {
  check(pthread_mutex_unlock(&roster_mutex), "pthread_mutex_unlock");
}

static uint64_t kernel_thread_id(void) {
  uint64_t id = 0;
#if defined(__linux__)
  id = (uint64_t)syscall(SYS_gettid);
#elif defined(__APPLE__)
  check(pthread_threadid_np(NULL, &id), "pthread_threadid_np");
#elif defined(_WIN32)
  id = GetCurrentThreadId();
#endif
  return id;
}

static pthread_t first_thread; /* set before any Go code can ask */

void parker_binding_mark_first_thread(void) {
  first_thread = pthread_self();
}

bool parker_binding_on_first_thread(void) {
#ifdef __linux__
  if (kernel_thread_id() == (uint64_t)getpid()) /* a plugin is initialised on any thread */
    return true;
#endif
  return pthread_equal(pthread_self(), first_thread);
}

static void binding_attach(parker_t *p) {
  set_current_slot(PARKER_SLOT_UNSEEN);
  p->roster.kernel_id = kernel_thread_id();
  lock_roster();
  p->roster.listed = true;
  p->roster.older = newest_attached;
  if (newest_attached != NULL)
    newest_attached->roster.newer = p;
  newest_attached = p;
  attached_count++;
  unlock_roster();
}

static void binding_detach(parker_t *p) {
  roster_entry_t *entry = &p->roster;
  set_current_slot(PARKER_SLOT_NONE);
  lock_roster();
  if (entry->older != NULL)
    entry->older->roster.newer = entry->newer;
  *(entry->newer != NULL ? &entry->newer->roster.older : &newest_attached) = entry->older;
  entry->listed = false;
  attached_count--;
  if (entry->watched) {
    entry->older = newest_ended;
    newest_ended = parker_retain(p);
    check(pthread_cond_signal(&watched_ended), "pthread_cond_signal");
  }
  unlock_roster();
}

size_t parker_binding_list(parker_t **parkers, size_t capacity) {
  lock_roster();
  size_t count = attached_count;
  if (count <= capacity)
    for (parker_t *p = newest_attached; p != NULL; p = p->roster.older)
      *parkers++ = parker_retain(p);
  unlock_roster();
  return count;
}

bool parker_binding_watch(parker_t *p) {
  lock_roster();
  if (!ever_watched)
    check(pthread_cond_init(&watched_ended, NULL), "pthread_cond_init");
  ever_watched = true;
  bool watched = p->roster.listed && !p->roster.watched;
  p->roster.watched = true;
  unlock_roster();
  return watched;
}

uint64_t parker_binding_await_detach(void) {
  lock_roster();
  while (newest_ended == NULL)
    check(pthread_cond_wait(&watched_ended, &roster_mutex), "pthread_cond_wait");
  parker_t *p = newest_ended;
  newest_ended = p->roster.older;
  unlock_roster();
  uint64_t id = p->id;
  parker_release(p);
  return id;
}

uint32_t parker_binding_slot(void) {
  return get_current_slot();
}

uintptr_t parker_binding_slot_address(void) {
#ifdef _WIN32
  return 0;
#else
  return (uintptr_t)&current_slot;
#endif
}

void parker_binding_set_slot(uint32_t slot) {
  set_current_slot(slot);
}

parker_t *parker_binding_enter(const char *name, size_t name_length, parker_mode_t mode) {
  parker_t *p = create(name, name_length);
  if (p == NULL)
    return NULL;
  parker_detach(); /* in case C code left one of the runtime's threads attached */
  set_mode(p, mode);
  p->roster.kernel_id = kernel_thread_id();
  set_current(p);
  return p;
}

bool parker_binding_leave(parker_t *p) {
  if (get_current() != p)
    return false;
  set_current(NULL);
  set_current_slot(PARKER_SLOT_NONE);
  parker_release(p);
  return true;
}

parker_identity_t parker_binding_identity(parker_t *p) {
  return (parker_identity_t){p->id, p->roster.kernel_id, p->name, p->name_length};
}

/* pthread_cancel cannot unwind the Go frames below this call, so it has to wait until they end. */
int parker_binding_park(parker_t *p, bool is_absolute, int64_t time) {
  int state;
  check(pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state), "pthread_setcancelstate");
  outcome_t outcome = park(p, is_absolute, time);
  check(pthread_setcancelstate(state, &state), "pthread_setcancelstate");
  return (int)reason_for(p, outcome) + 256 * (int)outcome.branch;
}

void parker_binding_wake(parker_t *p) {
  wake_sleeper(p);
}

int64_t parker_binding_now(void) {
  return monotonic_nanos();
}
