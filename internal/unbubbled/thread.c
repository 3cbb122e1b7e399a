#include "_cgo_export.h"

/* Starts a detached thread that calls Go. Returns 0 or the system's error number. */
int parker_unbubbled_start(uintptr_t handle);

#ifdef _WIN32
#include <windows.h>

static DWORD WINAPI run(void *handle) {
  parker_unbubbled_run((uintptr_t)handle);
  return 0;
}

int parker_unbubbled_start(uintptr_t handle) {
  HANDLE thread = CreateThread(NULL, 0, run, (void *)handle, 0, NULL);
  return thread != NULL && CloseHandle(thread) ? 0 : (int)GetLastError();
}
#else
#include <pthread.h>

static void *run(void *handle) {
  parker_unbubbled_run((uintptr_t)handle);
  return NULL;
}

int parker_unbubbled_start(uintptr_t handle) {
  pthread_t thread;
  int error = pthread_create(&thread, NULL, run, (void *)handle);
  return error != 0 ? error : pthread_detach(thread);
}
#endif
