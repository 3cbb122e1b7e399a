#include "parker_wake.h"

#include <pthread.h>
#include <stddef.h>

/* A call of parker_complete, or else of parker_notify. */
typedef struct {
  bool completes;
  uint64_t token;
  int64_t result;
} call_t;

bool make_call(call_t call);
bool call_keeps_errno(call_t call);

/* Each makes the calls on a new pthread, joins it, and returns how many returned true. */
size_t call_on_thread(const call_t *calls, size_t count);
size_t call_with_cancel_pending(call_t call);

/* Makes the call in the child of a fork, and returns what it returned there. */
bool call_after_fork(call_t call);

/* Has the signal interrupt system calls, as a C library's handler may. */
void stop_restarting_after(int signal);

/* Stores 1 to rounds in *sent, with a notice after each, and waits for *seen to follow at every
 * burst-th. */
void notify_in_bursts(uint64_t event, int64_t *sent, const int64_t *seen, int64_t rounds,
                      int64_t burst);

/* A call on a thread that takes a signal after every machine instruction. */
typedef struct {
  call_t call, nested;
  int stop_at; /* the signal in whose handler the thread stops, after the nested call if any */
  bool cancelable;

  pthread_t thread;
  int steps, system_calls;
  int paused[2], resumed[2]; /* pipes */
  bool stopped, returned_true, nested_returned_true;
} stepper_t;

bool can_step(void);
void start_stepper(stepper_t *stepper);
void cancel_stepper(stepper_t *stepper);
void finish_stepper(stepper_t *stepper);

void must(bool ok, const char *what);
