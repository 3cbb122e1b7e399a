/* The bodies of binding.h. parker.c includes this when the Go package builds it. */
#include "binding.h"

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
static _Thread_local uint32_t current_slot __attribute__((tls_model("initial-exec")));

/* Attached threads are listed here and announce their end here, so they never have to enter Go. */
static pthread_mutex_t roster_mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t roster_shrank; /* at most one waiter, and made by it */
static bool roster_watched;
static parker_t *newest_attached;
static size_t attached_count;
static uint64_t detach_count;

static void lock_roster(void) {
  check(pthread_mutex_lock(&roster_mutex), "pthread_mutex_lock");
}

static void unlock_roster(void) {
  check(pthread_mutex_unlock(&roster_mutex), "pthread_mutex_unlock");
}

static void binding_attach(parker_t *p) {
  current_slot = PARKER_SLOT_UNSEEN;
  lock_roster();
  p->older = newest_attached;
  if (p->older != NULL)
    p->older->newer = p;
  newest_attached = p;
  attached_count++;
  unlock_roster();
}

static void binding_detach(parker_t *p) {
  current_slot = PARKER_SLOT_NONE;
  lock_roster();
  if (p->older != NULL)
    p->older->newer = p->newer;
  *(p->newer != NULL ? &p->newer->older : &newest_attached) = p->older;
  attached_count--;
  detach_count++;
  if (roster_watched)
    check(pthread_cond_signal(&roster_shrank), "pthread_cond_signal");
  unlock_roster();
}

size_t parker_binding_list(parker_t **parkers, size_t capacity) {
  lock_roster();
  size_t count = attached_count;
  if (count <= capacity)
    for (parker_t *p = newest_attached; p != NULL; p = p->older)
      *parkers++ = parker_retain(p);
  unlock_roster();
  return count;
}

uint64_t parker_binding_await_detach(uint64_t seen) {
  lock_roster();
  if (!roster_watched)
    check(pthread_cond_init(&roster_shrank, NULL), "pthread_cond_init");
  roster_watched = true;
  while (detach_count == seen)
    check(pthread_cond_wait(&roster_shrank, &roster_mutex), "pthread_cond_wait");
  seen = detach_count;
  unlock_roster();
  return seen;
}

uint32_t parker_binding_slot(void) {
  return current_slot;
}

uintptr_t parker_binding_slot_address(void) {
  return (uintptr_t)&current_slot;
}

void parker_binding_set_slot(uint32_t slot) {
  current_slot = slot;
}

parker_t *parker_binding_enter(const char *name, size_t name_length, parker_mode_t mode) {
  parker_t *p = create(name, name_length);
  if (p == NULL)
    return NULL;
  parker_detach(); /* in case C code left one of the runtime's threads attached */
  set_mode(p, mode);
  return current = p;
}

bool parker_binding_leave(parker_t *p) {
  if (current != p)
    return false;
  current = NULL;
  current_slot = PARKER_SLOT_NONE;
  parker_release(p);
  return true;
}

parker_identity_t parker_binding_identity(parker_t *p) {
  return (parker_identity_t){p->id, p->name, p->name_length};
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
