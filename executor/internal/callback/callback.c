#include <stdint.h>

#include "test_thread.h"

extern void callbackRun(uintptr_t fn);

void callback_here(uintptr_t fn) {
  callbackRun(fn);
}

static void *run(void *fn) {
  callbackRun((uintptr_t)fn);
  return NULL;
}

void callback_on_new_thread(uintptr_t fn) {
  test_thread_t thread;
  test_thread_start(&thread, run, (void *)fn);
  test_thread_join(&thread);
}
