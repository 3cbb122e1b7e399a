/* Threads that Go did not make, for tests. Each makes the calls that it is handed. */
#ifndef EMBEDTEST_FOREIGN_H
#define EMBEDTEST_FOREIGN_H

#include "parker.h"

typedef enum {
  CALL_ATTACH,
  CALL_DETACH,
  CALL_CURRENT,
  CALL_PARK,
  CALL_UNPARK,
  CALL_INTERRUPT,
  CALL_CLEAR_INTERRUPT,
  CALL_SET_MODE,
  CALL_GO,
  CALL_ECHO,
  CALL_FAIL_STEP,
  CALL_EXIT_INTO_DESTRUCTOR,
  CALL_RETURN,
  CALL_EXIT
} call_kind_t;

typedef struct {
  call_kind_t kind;
  void *pointer;  /* argument, then result */
  int64_t number; /* argument, then result */
  bool flag;      /* argument, then result */
  int error;      /* errno afterwards, which was 0 before */
} call_t;

/* Makes the call on the calling thread. */
call_t perform(call_t call);

typedef struct foreign foreign_t;

foreign_t *foreign_spawn(void);

/* Has the thread make the call. If the thread is cancelled meanwhile, the error is ECANCELED. */
call_t foreign_perform(foreign_t *foreign, call_t call);

void foreign_cancel(foreign_t *foreign);

/* Waits for the thread's end, frees it, and returns whether it was cancelled. */
bool foreign_join(foreign_t *foreign);

/* Runs `count` threads, a few at a time. Each attaches and ends in one of four ways; those that end
 * in the second or fourth call Go's `callback` first. */
void churn(int count, uintptr_t callback);

/* What CALL_ECHO's two sides share. The ball is odd while it is C's turn. */
typedef struct {
  parker_t *partner;
  _Alignas(8) int64_t ball;
} rally_t;

/* faults_linux.c. Makes the calling thread's step-th fallible call from now fail, counting from 1.
 */
void fail_step(int step);

/* faults_linux.c. How many memory blocks, mutexes and condvars belong to Parkers. */
int64_t live_resources(void);

/* The milliseconds since 1970, as C reads them. */
int64_t wall_clock(void);

/* Aborts, naming the call, unless error is 0. */
void must(int error, const char *call);

#endif /* EMBEDTEST_FOREIGN_H */
