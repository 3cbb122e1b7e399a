/* Lets a witness follow a run. The tests have none; races/ is one. */
#ifndef WITNESS_H
#define WITNESS_H

#include <stdint.h>

typedef enum {
  RUN_BEGAN,
  RUN_ENDED, /* every call of the scenario has returned */
  REACHED,   /* an event_t */
  LOST_WAKE_UP,
  OTHER_FLAW,

  PARK_RETURNED, /* a parker_reason_t */
  LOADED,        /* the value */
  STORED,        /* the value */
  EXCHANGED,     /* the old value */
  RELEASED,      /* the references that are left */
  FREED,
  LOCKED,
  TRIED_LOCK, /* whether it got the mutex */
  UNLOCKED,
  SIGNAL_SENT, /* whether it woke the owner */
  BEGAN_WAIT,
  WOKE, /* a wait_end_t */
  RELOCKED,
  YIELDED
} deed_kind_t;

/* What the running thread has just done. */
typedef struct {
  deed_kind_t kind;
  const char *object; /* the name of a word or a condvar, or "" */
  int64_t value;
} deed_t;

extern void (*witness)(deed_t deed);

void tell(deed_kind_t kind, const char *object, int64_t value);

/* Fails the test. With a witness, tells it instead, so that a run with a seeded bug can go on. */
void flaw(deed_kind_t kind, const char *message);

#endif
