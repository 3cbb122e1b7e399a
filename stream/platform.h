/* What parker_stream.c needs from the system. Private. */
#ifndef PARKER_STREAM_PLATFORM_H
#define PARKER_STREAM_PLATFORM_H

#include <stdbool.h>
#include <stdlib.h>

#ifdef _WIN32 /* which has neither cancellation nor fork */

#define EXPORTED __declspec(dllexport)
#define hold_cancellation() false
#define restore_cancellation(asynchronous) (void)(asynchronous)
#define after_fork(in_child) ((void)(in_child), true)

#else
#include <pthread.h>

#define EXPORTED __attribute__((visibility("default")))

/* Reports whether cancellation was asynchronous, which would leave a call counted in for ever. A
 * signal handler can find it so: glibc turns it on around the system call that is interrupted. */
static inline bool hold_cancellation(void) {
  int type;
  if (pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &type) != 0)
    abort();
  return type == PTHREAD_CANCEL_ASYNCHRONOUS;
}

static inline void restore_cancellation(bool asynchronous) {
  int type;
  if (asynchronous && pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, &type) != 0)
    abort();
}

static inline bool after_fork(void (*in_child)(void)) {
  return pthread_atfork(NULL, NULL, in_child) == 0;
}

#endif

#endif
