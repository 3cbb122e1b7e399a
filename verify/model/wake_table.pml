/* Package wake's table at its limit: three goroutines take and free two slots.
 *
 * The pool of hints may offer any slot at any time, or none. An inline marked "in FILE" is the function
 * of that name there. Each #ifdef seeds a bug. */
mtype = {
  one_owner,
  true_refusal     /* nobody is refused while a slot lies free from the call's start to its end */
}
#include "require.pml"

#define SLOTS 2
#define NONE  255

bool taken[SLOTS];
bool slot_locked[SLOTS];
bool freed, locked;
byte next;

/* Only the properties read these. */
byte owners[SLOTS];
byte idle = 3;  /* a bit for each slot that is free and whose end has returned */
byte ending[3]; /* by goroutine: the slot that it is freeing, until another takes it */
byte missed[3]; /* by goroutine: those that have been idle throughout its call */

inline own(s) {
  taken[s] = true; mine = s; owners[s]++;
  require(one_owner, owners[s] == 1);
  idle = idle & ~(1 << s);
  missed[0] = missed[0] & idle; missed[1] = missed[1] & idle; missed[2] = missed[2] & idle;
  ending[0] = ending[0] & ~(1 << s); ending[1] = ending[1] & ~(1 << s); ending[2] = ending[2] & ~(1 << s)
}

inline take(s) {
  if
#ifdef TAKE_IS_TWO_STEPS
  :: !slot_locked[s] && !taken[s] -> d_step { own(s) }
#else
  :: d_step { !slot_locked[s] && !taken[s] -> own(s) }
#endif
  :: !slot_locked[s] && taken[s]
  fi
}

inline endLap() { /* in wake/table.go */
  if
  :: freed ->
#ifdef FLAG_CLEARED_AFTER_LAP
    lapped = true;
#else
    freed = false;
#endif
    next = 0
  :: !freed -> require(true_refusal, missed[_pid] == 0); break
  fi
}

inline findSlot() { /* in wake/table.go */
  missed[_pid] = idle;
  if
  :: take(0)
  :: take(1)
  :: skip
  fi;
  if
  :: mine == NONE ->
    d_step { !locked -> locked = true }
    do
    :: mine != NONE -> break
    :: mine == NONE && next < SLOTS -> take(next); next++
    :: mine == NONE && next == SLOTS ->
#ifdef FLAG_CLEARED_AFTER_LAP
      freed = freed && !lapped; lapped = false;
#endif
      endLap()
    od;
    locked = false
  :: else
  fi;
  missed[_pid] = 0
}

inline free_slot() { d_step { taken[mine] = false; owners[mine]--; ending[_pid] = 1 << mine } }

inline release() {
#ifdef FLAG_BEFORE_LOCK
  freed = true; slot_locked[mine] = true; free_slot();
#else
  slot_locked[mine] = true; free_slot(); freed = true;
#endif
  slot_locked[mine] = false;
  d_step { idle = idle | ending[_pid]; ending[_pid] = 0; mine = NONE }
}

active [3] proctype goroutine() {
  byte mine = NONE;
  bool lapped;
  do
  :: findSlot();
    if
    :: mine != NONE -> release()
    :: else
    fi
  od
}
