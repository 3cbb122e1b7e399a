#include "parker_wake.h"

#include <stddef.h>

/* A call of parker_notify, parker_complete or parker_complete_bytes. */
typedef struct {
  bool completes, with_bytes;
  uint64_t token;
  int64_t result;
  const void *data;
  size_t size;
} call_t;

bool make_call(call_t call);
bool call_keeps_errno(call_t call);

/* Makes the calls on a new thread, joins it, and returns how many returned true. */
size_t call_on_thread(const call_t *calls, size_t count);

/* Stores 1 to rounds in *sent, with a notice after each, and waits for *seen to follow at every
 * burst-th. */
void notify_in_bursts(uint64_t event, int64_t *sent, const int64_t *seen, int64_t rounds,
                      int64_t burst);

/* Memory for calls to copy, in which byte i is i % 251. */
enum { PATTERN_SIZE = 1 << 20 };
const void *pattern(void);

void must(bool ok, const char *what);
