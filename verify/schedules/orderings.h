/* An owner's parks against wakers, judged by the oracles of orderings.c. */
#ifndef ORDERINGS_H
#define ORDERINGS_H

#include "scheduler.h"

enum { EXACT = 'E', ADAPTIVE = 'A' };
enum { UNTIMED = 'u', RELATIVE = 'r', ABSOLUTE = 'a', PAST = 'p', EXIT = 'x' };
enum { UNPARK = 'U', INTERRUPT = 'I', CANCEL = 'C' };

typedef struct {
  const char *modes, *parks; /* a letter for each of the owner's one or two turns */
  const char *wakers;
} scenario_t;

/* What the search exists for. */
typedef enum {
  EXCHANGE_HIT,
  INTERRUPT_PENDING,
  TRYLOCK_FAILED,
  RECHECK_HIT,
  CANCEL_PENDING,
  CANCEL_WOKE,
  SIGNAL_WOKE,
  SPURIOUS_WAKE_UP,
  TIMEOUT,
  TIMEOUT_TOOK_PERMIT,
  LATE_SIGNAL,
  WAKER_FREED,
  POLL_HIT, /* last, since Exact must not reach it */
  EVENTS
} event_t;

/* Plays every ordering. `witness_state` hashes what a witness remembers, and may be NULL. */
effort_t explore_scenario(scenario_t chosen, uint64_t (*witness_state)(void));

#endif
