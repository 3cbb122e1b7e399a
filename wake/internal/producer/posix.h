#include "producer.h"

#include <pthread.h>

/* Makes the call on a new thread that has been canceled, and returns what it returned. */
bool call_with_cancel_pending(call_t call);

/* Makes the call in the child of a fork, and returns what it returned there. */
bool call_after_fork(call_t call);

/* Has the signal interrupt system calls, as a C library's handler may. */
void stop_restarting_after(int signal);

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
