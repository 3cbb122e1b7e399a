#include <pthread.h>
#include <stdint.h>

extern void callbackRun(uintptr_t fn);

void callback_here(uintptr_t fn) {
  callbackRun(fn);
}

static void *run(void *fn) {
  callbackRun((uintptr_t)fn);
  return NULL;
}

int callback_on_new_thread(uintptr_t fn) {
  pthread_t thread;
  int error = pthread_create(&thread, NULL, run, (void *)fn);
  return error != 0 ? error : pthread_join(thread, NULL);
}
