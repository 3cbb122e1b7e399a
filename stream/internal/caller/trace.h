#include "caller.h"

#include <pthread.h>
#include <semaphore.h>

/* A call that runs one instruction at a time on a thread of its own, with asynchronous cancellation
 * on. After stop_at instructions a signal handler makes the nested call, if that has a token, and
 * then waits to be resumed. */
typedef struct {
  call_t call, nested;
  unsigned char data[16], nested_data[16];
  int stop_at;

  ptrdiff_t result, nested_result;
  int steps, system_calls;

  pthread_t thread;
  sem_t halted;
  bool resumed;
} trace_t;

/* Returns when the call has stopped or ended. */
void start_trace(trace_t *trace);

void finish_trace(trace_t *trace, bool cancel);
