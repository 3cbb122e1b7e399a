/* The POSIX calls that parker.c makes, on Win32, as far as parker.c uses them. It includes this in
 * place of <pthread.h>, because winpthreads is a DLL that users would have to ship. Needs
 * Windows 10.
 *
 * Each name is a macro, since mingw-w64's own headers declare some of them. */
#ifndef _WIN64
#error "parker supports only 64-bit Windows: build with GOARCH=amd64, or use the Go package native"
#endif

#if !defined _WIN32_WINNT || _WIN32_WINNT < 0x0601
#undef _WIN32_WINNT
#define _WIN32_WINNT 0x0601
#endif
#define WIN32_LEAN_AND_MEAN
#include <malloc.h>
#include <windows.h>

static void check_win32(bool ok, const char *call) {
  if (!ok) {
    fprintf(stderr, "parker: %s failed: error %lu\n", call, GetLastError());
    abort();
  }
}

static void win32_once(INIT_ONCE *once, PINIT_ONCE_FN run, void *argument) {
  check_win32(InitOnceExecuteOnce(once, run, argument, NULL), "InitOnceExecuteOnce");
}

/* ---- Clocks. Timeouts and deadlines use the two that Go's time.Now reads, which move once a tick.
 */

#undef CLOCK_REALTIME
#undef CLOCK_MONOTONIC
enum { CLOCK_REALTIME, CLOCK_MONOTONIC, TIMEOUT_CLOCK };
#define clockid_t int
#define clock_gettime win32_clock_gettime

static int clock_gettime(clockid_t clock, struct timespec *now) {
  ULONGLONG ticks, per_second = 10000000;
  if (clock == TIMEOUT_CLOCK) {
    /* Go's monotonic clock, less any time that the machine slept. */
    check_win32(QueryUnbiasedInterruptTime(&ticks), "QueryUnbiasedInterruptTime");
  } else if (clock == CLOCK_REALTIME) {
    FILETIME since_1601;
    GetSystemTimeAsFileTime(&since_1601);
    ticks = (ULONGLONG)since_1601.dwHighDateTime << 32 | since_1601.dwLowDateTime;
    ticks -= 11644473600 * per_second;
  } else {
    LARGE_INTEGER count, frequency;
    check_win32(QueryPerformanceCounter(&count) && QueryPerformanceFrequency(&frequency),
                "QueryPerformanceCounter");
    ticks = (ULONGLONG)count.QuadPart;
    per_second = (ULONGLONG)frequency.QuadPart;
  }
  now->tv_sec = (time_t)(ticks / per_second);
  now->tv_nsec = (long)(ticks % per_second * 1000000000 / per_second);
  return 0;
}

/* ---- The mutex. Nothing here can fail, or holds a resource. */

#define pthread_mutex_t SRWLOCK
#define PTHREAD_MUTEX_INITIALIZER SRWLOCK_INIT
#define pthread_mutexattr_t int
#define pthread_mutexattr_init(attributes) (*(attributes) = 0)
#define pthread_mutexattr_settype(attributes, type) 0
#define pthread_mutexattr_destroy(attributes) 0
#define pthread_mutex_init(mutex, attributes) (InitializeSRWLock(mutex), 0)
#define pthread_mutex_destroy(mutex) 0
#define pthread_mutex_lock(mutex) (AcquireSRWLockExclusive(mutex), 0)
#define pthread_mutex_trylock(mutex) (TryAcquireSRWLockExclusive(mutex) ? 0 : EBUSY)
#define pthread_mutex_unlock(mutex) (ReleaseSRWLockExclusive(mutex), 0)

/* ---- A condvar for one waiter. Win32's takes an interval and may end it early, so one wait can be
 * several sleeps. A signal is sent without the mutex and may fall between two, so it leaves a mark.
 */

typedef struct {
  SRWLOCK lock; /* guards `signalled` */
  CONDITION_VARIABLE changed;
  bool signalled;
  clockid_t clock;
} win32_cond_t;

#define pthread_cond_t win32_cond_t
#define pthread_condattr_t clockid_t
#define pthread_condattr_init(attributes) (*(attributes) = CLOCK_REALTIME, 0)
#define pthread_condattr_setclock(attributes, clock) (*(attributes) = (clock), 0)
#define pthread_condattr_destroy(attributes) 0
#define pthread_cond_init win32_cond_init
#define pthread_cond_destroy(cond) 0
#define pthread_cond_signal win32_cond_signal
#define pthread_cond_wait(cond, mutex) win32_cond_wait(cond, mutex, NULL)
#define pthread_cond_timedwait win32_cond_wait

static int win32_cond_init(win32_cond_t *cond, const clockid_t *clock) {
  InitializeSRWLock(&cond->lock);
  InitializeConditionVariable(&cond->changed);
  cond->clock = clock == NULL ? CLOCK_REALTIME : *clock;
  return 0;
}

static int win32_cond_signal(win32_cond_t *cond) {
  AcquireSRWLockExclusive(&cond->lock);
  cond->signalled = true;
  ReleaseSRWLockExclusive(&cond->lock);
  WakeConditionVariable(&cond->changed);
  return 0;
}

/* Rounded up. The wall clock may be set meanwhile, so it is read again each second. */
static DWORD millis_to_sleep(clockid_t clock, const struct timespec *until) {
  if (until == NULL)
    return INFINITE;
  struct timespec now;
  clock_gettime(clock, &now);
  int64_t nanos = (until->tv_sec - now.tv_sec) * 1000000000 + until->tv_nsec - now.tv_nsec;
  int64_t millis = (nanos + 999999) / 1000000, most = clock == CLOCK_REALTIME ? 1000 : INT32_MAX;
  return (DWORD)(nanos <= 0 ? 0 : millis < most ? millis : most);
}

static int win32_cond_wait(win32_cond_t *cond, SRWLOCK *mutex, const struct timespec *until) {
  AcquireSRWLockExclusive(&cond->lock);
  cond->signalled = false;
  ReleaseSRWLockExclusive(mutex);
  DWORD millis;
  while (!cond->signalled && (millis = millis_to_sleep(cond->clock, until)) > 0)
    check_win32(SleepConditionVariableSRW(&cond->changed, &cond->lock, millis, 0) ||
                    GetLastError() == ERROR_TIMEOUT,
                "SleepConditionVariableSRW");
  int result = cond->signalled ? 0 : ETIMEDOUT;
  ReleaseSRWLockExclusive(&cond->lock);
  AcquireSRWLockExclusive(mutex);
  return result;
}

/* ---- Threads. Win32 has no cancellation, and its only destructor is a fiber-local's. */

#define pthread_cleanup_push(handler, argument) (void)(handler)
#define pthread_cleanup_pop(run) (void)0
#define pthread_setcancelstate(state, old) (*(old) = 0)
#define pthread_t DWORD
#define pthread_self GetCurrentThreadId
#define pthread_equal(a, b) ((a) == (b))
#define pthread_key_t DWORD
#define pthread_key_create(key, end) ((*(key) = FlsAlloc(end)) == FLS_OUT_OF_INDEXES ? EAGAIN : 0)
#define pthread_setspecific(key, value) (FlsSetValue(key, value) ? 0 : ENOMEM)
#define pthread_once_t INIT_ONCE
#define PTHREAD_ONCE_INIT INIT_ONCE_STATIC_INIT
#define pthread_once(once, run) (win32_once(once, call_once_only, &(void (*)(void)){run}), 0)
#define sched_yield()                                                                              \
  (SwitchToThread(), 0) /* whose result only says whether another thread ran                       \
                         */
#define sysconf(processors) GetActiveProcessorCount(ALL_PROCESSOR_GROUPS)
#define aligned_alloc(alignment, size) _aligned_malloc(size, alignment)
#define free _aligned_free

static BOOL CALLBACK call_once_only(INIT_ONCE *once, void *run, void **context) {
  (void)once, (void)context;
  (*(void (**)(void))run)();
  return TRUE;
}

/* gcc emulates _Thread_local, and its usual Windows builds do so with winpthreads. */
typedef struct {
  INIT_ONCE once;
  DWORD index;
} win32_local_t;

static BOOL CALLBACK allocate_local(INIT_ONCE *once, void *index, void **context) {
  (void)once, (void)context;
  return (*(DWORD *)index = TlsAlloc()) != TLS_OUT_OF_INDEXES;
}

static DWORD index_of(win32_local_t *local) {
  win32_once(&local->once, allocate_local, &local->index);
  return local->index;
}

#define THREAD_LOCAL(type, name, attributes)                                                       \
  static win32_local_t name = {INIT_ONCE_STATIC_INIT, 0};                                          \
  static type get_##name(void) {                                                                   \
    return (type)(uintptr_t)TlsGetValue(index_of(&name));                                          \
  }                                                                                                \
  static void set_##name(type value) {                                                             \
    check_win32(TlsSetValue(index_of(&name), (void *)(uintptr_t)value), "TlsSetValue");            \
  }

/* A DLL that Go builds exports only what is marked. */
#ifdef PARKER_BINDING
#define EXPORT(name) __declspec(dllexport) __typeof__(name) name
EXPORT(parker_version);
EXPORT(parker_additions);
EXPORT(parker_attach);
EXPORT(parker_detach);
EXPORT(parker_current);
EXPORT(parker_retain);
EXPORT(parker_release);
EXPORT(parker_park);
EXPORT(parker_unpark);
EXPORT(parker_interrupt);
EXPORT(parker_is_interrupted);
EXPORT(parker_state);
EXPORT(parker_clear_interrupt);
EXPORT(parker_set_mode);
#endif
