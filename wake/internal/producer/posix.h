#include "producer.h"

/* Makes the call on a new thread that has been canceled, and returns what it returned. */
bool call_with_cancel_pending(call_t call);

/* Makes the call in the child of a fork, and returns what it returned there. */
bool call_after_fork(call_t call);

/* Has the signal interrupt system calls, as a C library's handler may. */
void stop_restarting_after(int signal);

typedef struct {
  call_t call;
  bool returned;
} attempt_t;

/* Makes the call of an attempt_t. */
void make_attempt(void *attempt);
