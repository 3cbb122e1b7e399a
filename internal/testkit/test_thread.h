/* Threads for the C side of tests: pthreads, or Win32's own, so that no test needs a DLL. */
#ifndef PARKER_TEST_THREAD_H
#define PARKER_TEST_THREAD_H

#include <stdlib.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <pthread.h>
#include <sched.h>
#endif

/* It must stay where it is from start to join. Any failure aborts. */
typedef struct {
  void *(*body)(void *);
  void *argument;
#ifdef _WIN32
  HANDLE handle;
#else
  pthread_t handle;
#endif
} test_thread_t;

#ifdef _WIN32
static inline DWORD WINAPI test_thread_run(void *thread) {
  test_thread_t *self = thread;
  self->body(self->argument);
  return 0;
}
#endif

static inline void test_thread_start(test_thread_t *thread, void *(*body)(void *), void *argument) {
  thread->body = body;
  thread->argument = argument;
#ifdef _WIN32
  if ((thread->handle = CreateThread(NULL, 0, test_thread_run, thread, 0, NULL)) == NULL)
#else
  if (pthread_create(&thread->handle, NULL, body, argument) != 0)
#endif
    abort();
}

static inline void test_thread_join(test_thread_t *thread) {
#ifdef _WIN32
  if (WaitForSingleObject(thread->handle, INFINITE) != WAIT_OBJECT_0 ||
      !CloseHandle(thread->handle))
#else
  if (pthread_join(thread->handle, NULL) != 0)
#endif
    abort();
}

static inline void test_thread_yield(void) {
#ifdef _WIN32
  SwitchToThread();
#else
  sched_yield();
#endif
}

#endif
