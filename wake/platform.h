/* What parker_wake.c and stream/parker_stream.c need from the system. Private. */
#ifndef PARKER_WAKE_PLATFORM_H
#define PARKER_WAKE_PLATFORM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#ifdef _WIN32
#include <windows.h>

#define EXPORTED __declspec(dllexport)

/* Returns 0 or the system's error number, and leaves the thread's own as it was. */
static inline int ring_bell(uintptr_t bell) {
  DWORD saved = GetLastError();
  int error = SetEvent((HANDLE)bell) ? 0 : (int)GetLastError();
  SetLastError(saved);
  return error;
}

/* Windows has neither cancellation nor fork. */
static inline int defer_cancellation(void) {
  return 0;
}

static inline void restore_cancellation(int type) {
  (void)type;
}

static inline int on_fork(void (*in_child)(void)) {
  (void)in_child;
  return 0;
}

#else
#include <errno.h>
#include <pthread.h>
#include <unistd.h>

#if defined __linux__ && !defined PARKER_WAKE_PIPE
#include <sys/syscall.h>
#endif

#define EXPORTED __attribute__((visibility("default")))

static inline void check(int error) {
  if (error != 0)
    abort(); /* printing is not safe in a signal handler */
}

/* Returns 0 or an errno, and leaves errno as it was. Unlike a plain write, it is no cancellation
 * point. The descriptor does not block, so there is no EINTR, and EAGAIN means that it is full of
 * earlier rings. */
static inline int ring_bell(uintptr_t bell) {
  const uint64_t one = 1;
  int saved_errno = errno;
#if defined __linux__ && !defined PARKER_WAKE_PIPE
  int error = syscall(SYS_write, (long)bell, &one, sizeof one) < 0 ? errno : 0;
#else
  int state;
  check(pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state));
  int error = write((int)bell, &one, sizeof one) < 0 ? errno : 0;
  check(pthread_setcancelstate(state, &state));
#endif
  errno = saved_errno;
  return error == EAGAIN ? 0 : error;
}

/* Asynchronous cancellation would leave a call half made. A signal handler can have it without
 * asking: glibc turns it on around the system call that the handler interrupts. */
static inline int defer_cancellation(void) {
  int type;
  check(pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &type));
  return type;
}

static inline void restore_cancellation(int type) {
  if (type != PTHREAD_CANCEL_DEFERRED)
    check(pthread_setcanceltype(type, &type));
}

static inline int on_fork(void (*in_child)(void)) {
  return pthread_atfork(NULL, NULL, in_child);
}
#endif

#endif
