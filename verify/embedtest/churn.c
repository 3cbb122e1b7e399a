#include "foreign.h"

#include "../../internal/testkit/test_thread.h"
#include "_cgo_export.h"

#include <errno.h>

enum { RETURNS, CALLS_GO_AND_RETURNS, DETACHES, CALLS_GO_AND_DETACHES, WAYS };
enum { AT_A_TIME = 2 * WAYS };

typedef struct {
  test_thread_t thread;
  int way;
  uintptr_t callback;
} mayfly_t;

static void *live_briefly(void *argument) {
  const mayfly_t *mayfly = argument;
  parker_t *self = parker_attach("mayfly");
  must(self == NULL ? errno : 0, "parker_attach");
  parker_unpark(self);
  must(parker_park(false, 0) == PARKER_UNPARKED ? 0 : EINVAL, "parker_park");
  if (mayfly->way == CALLS_GO_AND_RETURNS || mayfly->way == CALLS_GO_AND_DETACHES)
    embedtestCallback(mayfly->callback);
  if (mayfly->way == DETACHES || mayfly->way == CALLS_GO_AND_DETACHES)
    parker_detach();
  return NULL;
}

void churn(int count, uintptr_t callback) {
  mayfly_t mayflies[AT_A_TIME];
  for (int i = 0; i < count + AT_A_TIME; i++) {
    mayfly_t *mayfly = &mayflies[i % AT_A_TIME];
    if (i >= AT_A_TIME)
      test_thread_join(&mayfly->thread);
    if (i < count) {
      *mayfly = (mayfly_t){.way = i % WAYS, .callback = callback};
      test_thread_start(&mayfly->thread, live_briefly, mayfly);
    }
  }
}
