/* The parts of binding_impl.h that ask the kernel about threads. */
#ifdef __linux__
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif

static uint64_t kernel_thread_id(void) {
  uint64_t id = 0;
#if defined(__linux__)
  id = (uint64_t)syscall(SYS_gettid);
#elif defined(__APPLE__)
  check(pthread_threadid_np(NULL, &id), "pthread_threadid_np");
#endif
  return id;
}

static _Thread_local bool is_first_thread;

void parker_binding_mark_first_thread(void) {
  is_first_thread = true;
}

/* A plugin is initialised on any thread, so the kernel is asked too. */
bool parker_binding_on_first_thread(void) {
  return is_first_thread || kernel_thread_id() == (uint64_t)getpid();
}

/* Under the roster's mutex. crowded_at is also the size that the table should have: a power of two.
 */
static long thread_count, crowded_at = 256;

static void count_threads(long change) {
  lock_roster();
  thread_count += change;
  unlock_roster();
}

bool parker_binding_is_crowded(void) {
  lock_roster();
  bool crowded = thread_count >= crowded_at;
  if (crowded)
    crowded_at *= 4;
  unlock_roster();
  return crowded;
}

/* Since Linux 6.17 a process has a futex table of its own that is sized for its CPUs, and every
 * wake-up walks one of its chains. This never shrinks the table, and leaves alone a kernel or a
 * process that has none. Only speed depends on it. */
void parker_binding_grow_futex_table(void) {
#ifdef __linux__
  enum { FUTEX_HASH = 78, SET_SLOTS = 1, GET_SLOTS = 2 }; /* newer than most headers */
  static pthread_mutex_t growing = PTHREAD_MUTEX_INITIALIZER;
  int saved = errno;
  check(pthread_mutex_lock(&growing), "pthread_mutex_lock");
  lock_roster();
  long wanted = crowded_at;
  unlock_roster();
  int slots = prctl(FUTEX_HASH, (long)GET_SLOTS, 0L, 0L, 0L);
  if (0 < slots && slots < wanted)
    prctl(FUTEX_HASH, (long)SET_SLOTS, wanted, 0L, 0L);
  check(pthread_mutex_unlock(&growing), "pthread_mutex_unlock");
  errno = saved;
#endif
}
