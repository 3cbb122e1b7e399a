#include "_cgo_export.h"
#include "c_threads.h"

#include <malloc.h>
#include <stdlib.h>

static void *run(void *handle) {
  if (parker_attach("C") == NULL)
    abort();
  runHandle((uintptr_t)handle);
  return NULL;
}

int start_c_thread(pthread_t *thread, uintptr_t handle) {
  return pthread_create(thread, NULL, run, (void *)handle);
}

void await_turn(int64_t *turn, int64_t want, int64_t timeout) {
  while (__atomic_load_n(turn, __ATOMIC_SEQ_CST) < want)
    if (parker_park(false, timeout) == PARKER_INTERRUPTED)
      parker_clear_interrupt();
}

/* Only glibc can tell. */
size_t c_heap_in_use(void) {
#ifdef __GLIBC__
  return mallinfo2().uordblks;
#else
  return 0;
#endif
}
