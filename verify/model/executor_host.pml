/* executor.Host: three callers with one call each, a loop whose wake-ups merge, and a Close that may come
 * at any time or never. The loop may also return by itself. executor.pml has the queue, which is two
 * counts here.
 *
 *   -DSWALLOWS   a call may take the loop's wake-up and do nothing about it
 *   -DMODAL      a call may turn a loop of its own, which sleeps before it looks
 *   -DDIALOG     the loop may be in a dialog of its own, outside any call, which a false only ends
 *   -DREMINDER   the timer repeats a wake-up. It fires only once all else has come to rest.
 *
 * Either kind of call alone needs no timer. An inline marked "in FILE" is the function of that name
 * there. Each other #ifdef seeds a bug. */
mtype = {
  no_deadlock,  /* every caller returns, and so does a Host that waits for the hook */
  never_stalls, /* the loop does not sleep on with a call queued, or after Close */
  hook_in_time  /* the hook is not running once Host has gone on from the loop */
}
#include "require.pml"

#define N 3

bool asleep = true, closed; /* the inbox */
byte pushed, ready;

bool event; /* the toolkit's */

byte users;
bool retired, lastLeft, gone;

byte batches;
bool toldClosed; /* RunQueued has reported false, and so has set the timer */

inline wakeLoop() { /* in executor/hook.go */
  if
#ifdef ENTER_CHECKS_FIRST
  :: !retired -> users++;
#else
  :: atomic { !retired -> users++ }
#endif
    atomic { require(hook_in_time, !gone); event = true }
    atomic { users--; lastLeft = retired && users == 0 }
  :: retired
  fi
}

inline retire() { /* in executor/hook.go */
  atomic { retired = true; lastLeft = users == 0 }
#ifndef RETIRE_DOES_NOT_WAIT
  lastLeft;
#endif
  gone = true
}

inline collect() { /* in executor/queue.go */
  ready = ready + pushed; pushed = 0
}

inline close(wasAsleep) { /* in executor/queue.go */
  atomic { wasAsleep = asleep; asleep = false; closed = true; collect() }
}

inline gather() { /* in executor/queue.go */
  atomic { open = !closed; asleep = open; collect(); queued = ready }
}

active [N] proctype caller() {
  bool wasAsleep;
#ifdef WAKES_BEFORE_PUSH
  wakeLoop();
#endif
  atomic {
    if
    :: !closed -> pushed++; wasAsleep = asleep; asleep = false
    :: else
    fi
  }
#ifndef WAKES_BEFORE_PUSH
  if
  :: atomic { wasAsleep -> wasAsleep = false }
    wakeLoop()
  :: else
  fi;
#endif
  if
  :: atomic { _pid == 0 && pushed + ready > 0 -> collect(); ready-- } /* a withdrawal */
  :: true
  fi
}

/* Executor.RunQueued and the loops around it. left is what remains of each batch that is running. */
active proctype thread() {
  byte queued, left[N];
  bool open;
end_sleep:
  atomic { event -> event = false }
  gather();
  if
  :: queued == 0 -> goto returned
#ifdef NO_WAKE_BEFORE_BATCH
#elif defined(MODAL_MISSES_CLOSE)
  :: queued > 1 -> wakeLoop()
#else
  :: queued > 1 || queued == 1 && !open -> wakeLoop()
#endif
  :: else
  fi;
  atomic { left[batches] = queued; batches++; queued = 0; open = false }
next_call:
  if
  :: atomic { left[batches - 1] > 0 && ready > 0 -> left[batches - 1]--; ready-- }
#ifdef SWALLOWS
    if
    :: event = false
    :: true
    fi;
#endif
    if
#ifdef MODAL
    :: true -> goto end_sleep
#endif
    :: true -> goto next_call
    fi
  :: atomic { left[batches - 1] == 0 || ready == 0 -> batches--; left[batches] = 0 }
  fi;
  gather();
#ifndef NO_WAKE_AFTER_BATCH
  if
  :: queued > 0 -> wakeLoop()
  :: else
  fi;
#endif
returned:
  if
  :: atomic { open || queued > 0 -> open = false; queued = 0 }
    goto end_sleep
#ifdef MODAL
  :: batches > 0 -> goto next_call
#endif
#ifdef DIALOG
  :: atomic { batches == 0 && !open && queued == 0 && !toldClosed -> toldClosed = true }
    goto end_sleep
#endif
  :: batches == 0
  fi;
  close(open);
  retire()
}

active proctype closer() {
  bool wasAsleep;
  if
  :: close(wasAsleep);
    if
#ifndef CLOSE_DOES_NOT_WAKE
    :: wasAsleep -> wakeLoop()
#endif
    :: else
    fi
  :: true
  fi;
  do
  :: timeout ->
    if
#ifdef REMINDER
    :: batches > 0 && (pushed + ready > 0 || closed) -> wakeLoop()
#if defined(DIALOG) && !defined(CLOSE_NOT_REPEATED)
    :: toldClosed && !retired -> wakeLoop()
#endif
#endif
    :: else -> break
    fi
  od;
  require(never_stalls, gone || pushed + ready == 0 && !closed)
}
