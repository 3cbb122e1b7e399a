/* The gate of locks/gate.go: three goroutines that each acquire once and may release. Any may barge, give
 * up, starve, or be the last user and reuse the lock's memory.
 *
 *   -DREADERS     an RWMutex; each reads or writes
 *   -DSIGNAL      a Mutex; one first waits on a condition, which a fourth signals without the lock
 *   -DFAIR        with either
 *   -DCONTEXT     the context of one ends at some point
 *
 * What is done under mu is one step, since others see only its one compare-and-swap of the state. Only
 * lineUp is an earlier step. The unlock of mu and the wakes are later ones.
 *
 * An inline marked "in FILE" is the function of that name there. Each other #ifdef seeds a bug. */
mtype = {
  exclusion,      /* a writer is alone */
  no_lost_wakeup, /* when all is at rest, the longest waiter cannot have what it wants */
  handed_over,    /* no newcomer keeps out a first waiter that is starving */
  keeps_place,    /* a waiter that a signal sent ahead is still first if it loses */
  one_wake_each,  /* a place that is reused has no Wake there or on its way */
  safe_reuse,     /* nobody touches the lock once every user has released it or given up */
  cancel_wins     /* an acquire keeps nothing that was released after its context had ended */
}
#include "require.pml"

#define N      3
#define WRITER 4 /* a reader is 1 */
#define me     _pid
#define nobody N

byte holders;
bool must_wake, writer_waits, in_order, promised;
bool mu;

byte line[N + 1] = nobody, length; /* the longest waiter first */
#define first line[0]
byte hold[N + 1];
bool called[N + 1], starving[N + 1], woken[N];
bool on_condition; /* goroutine 0 is in the condition's line */
bool ahead;        /* goroutine 0 is */

#ifdef CONTEXT
bool ended; /* the context of goroutine 0 */
bool released_since, took_since; /* only the properties depend on these two */
#define is_canceled    (ended && me == 0)
#define note_release() released_since = ended
#define note_take()    took_since = (me == 0 -> released_since : took_since)
#else
#define note_release() skip
#define note_take()    skip
#endif

/* Only the properties depend on these. */
byte running, users = N;
bool owed[N];

#define conflicts(h) (h == WRITER -> holders != 0 : holders >= WRITER)
#define any_called   (called[0] || called[1] || called[2])
#define writes(i)    (hold[line[i]] == WRITER)

inline come_to_rest() {
  running--;
  if
  :: running == 0 && !woken[0] && !woken[1] && !woken[2] ->
    require(no_lost_wakeup, first == nobody || conflicts(hold[first]))
  :: else
  fi
}

inline join(who) { /* in locks/gate.go */
  line[length] = who; length++
}

inline lineUp() { /* in locks/gate.go */
  if
  :: ahead -> require(keeps_place, length == 0); ahead = false; join(0); called[0] = true
  :: else
  fi
}

/* Takes mu, and then does the steps. */
#ifdef SIGNAL
#define with_line(steps) atomic { !mu -> mu = true; running++; lineUp() }; atomic { running--; steps }
#else
#define with_line(steps) atomic { !mu -> mu = true; steps }
#endif

inline leave() { /* in locks/gate.go */
  for (i : 0 .. N - 1) {
    if
    :: line[i] == me -> line[i] = line[i + 1]; line[i + 1] = (line[i] == nobody -> nobody : me)
    :: else
    fi
  };
  i = 0; length--; called[me] = false; starving[me] = false
}

inline call() { /* in locks/gate.go */
  do
  :: called[line[i]] = true; owed[line[i]] = true; roll = roll | 1 << line[i];
    if
    :: hold[line[i]] == 1 && hold[line[i + 1]] == 1 -> i++
    :: else -> break
    fi
  od;
  i = 0
}

/* Up to its compare-and-swap, with mu held. */
inline advance() { /* in locks/gate.go */
#ifdef FAIR
  in_order = first != nobody;
#endif
#ifndef NO_PROMISE
  promised = starving[first];
#endif
  writer_waits = writes(0) || writes(1) || writes(2);
  must_wake = first != nobody && !any_called && conflicts(hold[first]);
  if
  :: first != nobody && !any_called && !must_wake -> call()
  :: else
  fi
}

inline unlock_and_wake() {
  atomic { require(safe_reuse, users > 0); mu = false };
  do
  :: atomic { roll & 1 -> roll = roll & 6; woken[0] = true; owed[0] = false }
  :: atomic { roll & 2 -> roll = roll & 5; woken[1] = true; owed[1] = false }
  :: atomic { roll & 4 -> roll = roll & 3; woken[2] = true; owed[2] = false }
  :: roll == 0 -> break
  od
}

inline take() { /* in locks/gate.go */
  holders = holders + hold[me]; acquired = true; note_take();
  require(exclusion, holders <= WRITER)
}

inline decline() { /* in locks/gate.go */
  atomic {
    !mu -> mu = true; was_called = called[me]; leave();
#ifndef GIVES_UP_QUIETLY
    advance()
#endif
  };
  unlock_and_wake()
}

inline giveUp() { /* in locks/gate.go */
  decline();
#ifndef LEAVES_ITS_WAKE
  if
  :: atomic { was_called && woken[me] -> woken[me] = false; was_called = false }
  :: !was_called
  fi
#endif
}

inline reply() {
  called[me] = false;
  if
  :: acquired -> leave(); if :: starving[first] = first != nobody :: true fi
  :: !acquired
  :: !acquired -> starving[me] = true
  fi;
  advance()
}

inline answer() { /* in locks/gate.go */
  atomic { if :: !conflicts(hold[me]) -> take() :: else fi };
  if
#ifdef CLEARS_AHEAD_BLINDLY
  :: acquired && me == 0 && ahead -> ahead = false
#elif defined(SIGNAL)
  :: atomic { acquired && me == 0 && ahead -> ahead = false }
#endif
  :: !(acquired && me == 0 && ahead) -> with_line(reply()); unlock_and_wake()
  fi
}

inline await() { /* in locks/gate.go */
  do
  :: atomic { come_to_rest() };
    if
    :: atomic { woken[me] -> woken[me] = false; running++ };
#ifdef CONTEXT
      if :: is_canceled -> decline(); was_called = false; break :: else fi;
#endif
      answer();
      if :: acquired -> break :: else fi
    :: atomic { !signalled -> running++ }; giveUp(); break
    fi
  od
}

#ifdef READ_RELEASE_NEVER_WAKES
#define is_last (holders == WRITER)
#else
#define is_last (holders == hold[me])
#endif

inline release() { /* in locks/gate.go */
  do
  :: atomic { !(must_wake && is_last) -> holders = holders - hold[me]; users--; note_release() }; break
  :: must_wake && is_last ->
    if
#ifndef RELEASES_UNDER_MU_ALONE
    :: !mu && first == nobody
#endif
    :: atomic {
#ifndef RELEASES_UNDER_MU_ALONE
        first != nobody &&
#endif
        !mu -> mu = true; holders = holders - hold[me]; users--; note_release(); advance()
      };
      unlock_and_wake();
      break
    fi
  od
}

/* A first try that fails leaves no trace, so a newcomer may join at any time. */
inline acquire() { /* in locks/gate.go */
  if
  :: atomic {
      !conflicts(hold[me]) && !in_order && (hold[me] == WRITER -> !promised : !writer_waits) ->
      require(handed_over, !starving[first] || hold[me] == 1 && hold[first] == 1); running++; take()
    }
#ifdef JOINS_PAST_AHEAD
  :: atomic { !mu -> mu = true; running++; join(me); advance() };
#else
  :: with_line(running++; join(me); advance());
#endif
    unlock_and_wake();
    await()
  fi
}

#ifdef CONTEXT
inline keepUnlessCanceled() { /* in locks/waiting.go */
  if
#ifndef LOOKS_ONLY_BEFORE
  :: acquired && is_canceled -> acquired = false; gave_back = true; release()
#endif
  :: else -> require(cancel_wins, me != 0 || !took_since)
  fi
}
#endif

active [N] proctype user() {
  bool acquired, was_called, signalled, gave_back;
  byte i, roll;
  if
  :: hold[me] = WRITER
#ifdef READERS
  :: hold[me] = 1
#endif
  fi;
#ifdef SIGNAL
  if
  :: me == 0 -> /* as relock: the limit and the signal race, and a wait that was signalled has no limit */
    on_condition = true;
    if
    :: atomic { !mu && on_condition -> on_condition = false }; acquire()
    :: atomic { !on_condition -> signalled = true; running++ }; await()
    fi
  :: else -> acquire()
  fi;
#else
  acquire();
#endif
#ifdef CONTEXT
  keepUnlessCanceled();
#endif
  atomic {
    require(one_wake_each, !woken[me] && !owed[me]);
    if :: !acquired && !gave_back -> users-- :: else fi;
    come_to_rest()
  };
end:
  atomic { acquired -> acquired = false; running++ };
  release();
  atomic { come_to_rest() }
}

#ifdef SIGNAL
inline signal() { /* in locks/condition_mutex.go */
  atomic {
    !mu && on_condition -> mu = true; running++; on_condition = false;
    if
#ifndef FAIR
    :: first == nobody -> ahead = true; owed[0] = true; roll = 1 /* a goroutine */
#endif
    :: join(0);
#ifndef SIGNAL_TRUSTS_THE_HOLDER
      advance()
#endif
    fi
  };
  unlock_and_wake();
  atomic { come_to_rest() }
}

active proctype signaller() {
  byte i, roll;
end:
  signal()
}
#endif

#ifdef CONTEXT
active proctype canceller() {
  ended = true
}
#endif
