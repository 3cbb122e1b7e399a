#include "producer.h"
#include "test_thread.h"

#include <errno.h>
#include <stdio.h>

void must(bool ok, const char *what) {
  if (!ok) {
    fprintf(stderr, "producer: %s failed\n", what);
    abort();
  }
}

const void *pattern(void) {
  static unsigned char bytes[PATTERN_SIZE];
  for (size_t i = 0; i < sizeof bytes; i++)
    bytes[i] = i % 251;
  return bytes;
}

bool make_call(call_t call) {
  if (call.with_bytes)
    return parker_complete_bytes(call.token, call.result, call.data, call.size);
  return call.completes ? parker_complete(call.token, call.result) : parker_notify(call.token);
}

bool call_keeps_errno(call_t call) {
  errno = EDOM;
#ifdef _WIN32
  SetLastError(ERROR_BUSY);
  return make_call(call) && GetLastError() == ERROR_BUSY && errno == EDOM;
#else
  return make_call(call) && errno == EDOM;
#endif
}

typedef struct {
  const call_t *calls;
  size_t count, successes;
} batch_t;

static void *make_calls(void *argument) {
  batch_t *batch = argument;
  for (size_t i = 0; i < batch->count; i++)
    batch->successes += make_call(batch->calls[i]);
  return NULL;
}

size_t call_on_thread(const call_t *calls, size_t count) {
  batch_t batch = {calls, count, 0};
  test_thread_t thread;
  test_thread_start(&thread, make_calls, &batch);
  test_thread_join(&thread);
  return batch.successes;
}

void notify_in_bursts(uint64_t event, int64_t *sent, const int64_t *seen, int64_t rounds,
                      int64_t burst) {
  for (int64_t round = 1; round <= rounds; round++) {
    __atomic_store_n(sent, round, __ATOMIC_RELAXED); /* only the notice publishes it */
    must(parker_notify(event), "parker_notify");
    while (round % burst == 0 && __atomic_load_n(seen, __ATOMIC_RELAXED) < round)
      test_thread_yield();
  }
}
