/* Package executor: three callers with one call each, the thread, and a Close that may come at any time
 * or never. Any caller may give up at any time, and any call may end the thread with Goexit.
 *
 *   -DCALLS     they call Do, and are woken directly, as bound threads are, or through the relay
 *   -DSUBMITS   they call Submit, with room for one, and may cancel the future or let its context end;
 *               Close may be a Shutdown that gives up
 *
 * A section under the queue's mutex is one step: it changes the inbox at most once, and nothing else
 * that it touches is used without the mutex. The channel "pushed" is the inbox's stack, oldest first.
 * Polling only reads, so it appears as the choice of when to take the next step.
 *
 * An inline marked "in FILE" is the function of that name there. Each other #ifdef seeds a bug. */
mtype = {
  no_deadlock,    /* every caller returns, and so does Close */
  ran_or_refused, /* when Do returns, fn has ended or never begins, and the error says which */
  in_order,       /* calls begin in the order in which they were pushed */
  one_wakeup,     /* nobody is woken twice, or leaves a wake-up for the call's next user */
  nothing_left,   /* a call that was withdrawn or answered is in no list, and no place is lost */
  within_limit,   /* no more submitted calls are queued than there is room for */
  all_settled,    /* when the thread has ended, the future of every call that was accepted is settled */
  cancel_wins     /* a Submit whose context ended before room was made does not get it */
}
#include "require.pml"

#define N     3
#define LIMIT 1
#define me    (_pid + 1)

#define OPEN   0 /* nil or a call */
#define ASLEEP 1
#define CLOSED 2

#define PENDING  0
#define SLEEPING 1
#define FINISHED 2

#define ALONE    1
#define LEADER   2
#define FOLLOWER 3

byte inbox;
chan pushed = [N] of { byte };
chan ready = [N] of { byte };
bool wakeUp, ended;

byte state[N + 1], woken[N + 1];
bool failed[N + 1];

#ifdef CALLS
bool hasLeader;
chan followers = [N] of { byte };

/* Only the properties depend on these. */
bool ran[N + 1], returned[N + 1];
byte lastBegun;
#else
byte places;
chan needPlace = [N] of { byte };
bool dead[N + 1];    /* the context of a Submit that waits for room has ended */
bool expired[N + 1]; /* the list */
bool unsettled[N + 1];
#endif

/* The callers are alike, so it loses nothing to let them arrive in the order of their numbers. */
byte arrived;
hidden byte moved;

inline wake(c, as) {
  require(one_wakeup, woken[c] == 0);
  woken[c] = as
}

inline giveWakeUp() {
  require(one_wakeup, !wakeUp);
  wakeUp = true
}

inline finish(c) { /* in executor/call.go */
  if
  :: state[c] == SLEEPING -> wake(c, ALONE)
  :: else
  fi;
  state[c] = FINISHED
}

inline push(found) { /* in executor/queue.go */
  atomic {
    found = inbox;
#ifdef PUSH_CHECKS_FIRST
  }
  atomic {
#endif
    if
    :: found != CLOSED -> pushed!me; inbox = OPEN;
#ifdef SUBMITS
      unsettled[me] = true
#endif
    :: else
    fi;
#ifdef CALLS
    arrived++
#endif
  }
  if
  :: atomic { found == ASLEEP -> giveWakeUp(); found = OPEN }
  :: else
  fi
}

inline collect() { /* in executor/queue.go */
  do
  :: nempty(pushed) -> pushed?moved; ready!moved
  :: empty(pushed) -> break
  od
}

inline passPlaceOn() { /* in executor/room.go */
#ifdef SUBMITS
  do
  :: nempty(needPlace) ->
    needPlace?moved;
#ifndef ROOM_GOES_TO_THE_DEAD
    failed[moved] = dead[moved];
#endif
    require(cancel_wins, failed[moved] || !dead[moved]);
    finish(moved);
    if
    :: !failed[moved] -> break
    :: else
    fi
  :: empty(needPlace) -> places--; break
  od
#else
  skip
#endif
}

inline withdraw(won) { /* in executor/queue.go */
  atomic {
#ifndef WITHDRAW_SKIPS_INBOX
    collect();
#endif
    if
    :: ready??[eval(me)] -> ready??eval(me); passPlaceOn(); won = true
#ifdef WITHDRAW_SKIPS_INBOX
    :: pushed??[eval(me)] -> won = true
#endif
    :: else -> won = false
    fi
  }
}

inline close() { /* in executor/queue.go */
  atomic {
    if
    :: inbox == ASLEEP -> giveWakeUp()
    :: else
    fi;
    inbox = CLOSED;
    collect();
#ifdef SUBMITS
    do
    :: nempty(needPlace) -> needPlace?moved; failed[moved] = true; finish(moved)
    :: empty(needPlace) -> break
    od
#endif
  }
}

inline take(c) { /* in executor/queue.go */
  atomic {
    if
#ifdef INBOX_BEFORE_READY
    :: len(pushed) == 1 -> pushed?c
#endif
    :: else ->
      if
      :: len(ready) == 0 -> collect()
      :: else
      fi;
      if
      :: nempty(ready) -> ready?c; passPlaceOn()
      :: empty(ready) -> c = 0
      fi
    fi
  }
}

inline prepareToSleep(sleeps, more) { /* in executor/queue.go */
  atomic {
    if
#ifndef SLEEPS_ON_READY_CALLS
    :: len(ready) > 0 -> more = true
#else
    :: false
#endif
    :: else ->
#ifdef SLEEPS_BLINDLY
      sleeps = inbox == OPEN;
#else
      sleeps = inbox == OPEN && len(pushed) == 0;
#endif
      inbox = (sleeps -> ASLEEP : inbox);
      more = inbox != CLOSED
    fi
  }
}

#ifdef CALLS
inline answer(c) { /* in executor/serve.go */
  atomic { slept = state[c] == SLEEPING; state[c] = FINISHED }
  if
  :: !slept
  :: atomic { slept -> wake(c, ALONE) }
  :: slept ->
    if
#ifdef RELAY_JOINS_BLINDLY
    :: hasLeader -> followers!c
#else
    :: atomic { hasLeader -> followers!c }
#endif
    :: !hasLeader -> atomic { hasLeader = true; wake(c, LEADER) }
    fi
  fi;
  slept = false
}

/* After the swap the followers are the leader's alone, so waking them later is as if they were slow to run. */
inline play() { /* in executor/relay.go */
  atomic {
    woken[me] != 0;
    if
    :: woken[me] == LEADER ->
      hasLeader = false;
      do
      :: nempty(followers) -> followers?moved; wake(moved, FOLLOWER)
      :: empty(followers) -> break
      od
    :: else
    fi;
    woken[me] = 0
  }
}

active [N] proctype caller() {
  byte found;
  bool withdrew;
  arrived == _pid;
  push(found);
  if
  :: found == CLOSED -> failed[me] = true
  :: else ->
    if
#ifdef CALLER_SLEEPS_BLINDLY
    :: state[me] == PENDING -> state[me] = SLEEPING;
#else
    :: atomic { state[me] == PENDING -> state[me] = SLEEPING }
#endif
      if
      :: true -> play() /* it never gives up */
      :: withdraw(withdrew);
        if
        :: withdrew -> failed[me] = true
#ifdef LEAVES_A_RUNNING_CALL
        :: else -> failed[me] = true
#elif defined(LEAVES_A_FINISHED_CALL)
        :: else -> state[me] == FINISHED
#else
        :: else -> play()
#endif
        fi
      fi
    :: state[me] == FINISHED
    fi
  fi;
  atomic {
    require(ran_or_refused, ran[me] == !failed[me]);
    require(one_wakeup, woken[me] == 0 && !followers??[eval(me)]);
    require(nothing_left, !pushed??[eval(me)] && !ready??[eval(me)]);
    returned[me] = true;
    found = 0; withdrew = false; state[me] = 0; failed[me] = false; ran[me] = false
  }
}
#else
inline reserve(reserved) { /* in executor/room.go */
  atomic {
    arrived == _pid -> arrived++;
    if
#ifdef ONE_PLACE_TOO_MANY
    :: places <= LIMIT || inbox == CLOSED -> places++; reserved = true
#elif defined(WAITS_FOR_ROOM_WHEN_CLOSED)
    :: places < LIMIT -> places++; reserved = true
#else
    :: places < LIMIT || inbox == CLOSED -> places++; reserved = true
#endif
    :: else -> needPlace!me
    fi
  }
}

inline expire(won) { /* in executor/queue.go */
  atomic { withdraw(won); expired[me] = expired[me] || won }
}

inline refuseAll() { /* in executor/queue.go */
  atomic {
    do
    :: nempty(ready) ->
      ready?moved;
#ifndef REFUSED_ARE_NOT_LISTED
      expired[moved] = true;
#endif
      places-- /* close has sent away those who waited for room */
    :: empty(ready) -> break
    od
  }
}

/* The loop of failRemaining over takeExpired. A Shutdown that is slow to settle them leaves them to it. */
inline settleExpired() {
  d_step {
    for (c : 1 .. N) {
      unsettled[c] = unsettled[c] && !expired[c];
      expired[c] = false
    }
  }
}

active [N] proctype submitter() {
  byte found;
  bool won;
  reserve(won);
  if
  :: won
  :: else ->
    if
    :: atomic { state[me] == PENDING -> state[me] = SLEEPING }
      if
      :: dead[me] = true;
        if
        :: atomic { needPlace??[eval(me)] -> needPlace??eval(me); failed[me] = true; dead[me] = false }
        :: atomic { woken[me] != 0 -> woken[me] = 0; dead[me] = false }
        fi
#ifdef GIVES_UP_A_GRANTED_PLACE
      :: atomic { woken[me] != 0 -> woken[me] = 0; failed[me] = true }
#endif
      :: true -> atomic { woken[me] != 0 -> woken[me] = 0 }
      fi
    :: state[me] == FINISHED
    fi
  fi;
  if
  :: failed[me]
  :: else ->
    push(found);
    require(within_limit, len(pushed) + len(ready) <= LIMIT);
    if
    :: unsettled[me] = false; withdraw(won) /* Cancel */
    :: expire(won);
      if
      :: won -> unsettled[me] = false; expired[me] = false
      :: else
      fi
    :: true
    fi
  fi;
  atomic { found = 0; won = false; state[me] = 0; failed[me] = false }
}
#endif

active proctype thread() {
  byte c;
  bool sleeps, more, slept;
  do
  :: take(c);
    if
    :: c != 0 ->
#ifdef CALLS
      atomic {
        require(in_order, c > lastBegun);
        require(ran_or_refused, !returned[c]);
        lastBegun = c; ran[c] = true
      }
#else
      unsettled[c] = false;
#endif
      if
      :: break /* Goexit */
#ifdef CALLS
      :: answer(c)
#else
      :: true
#endif
      fi
    :: else ->
      prepareToSleep(sleeps, more);
      if
      :: sleeps ->
end:    atomic { wakeUp -> wakeUp = false; sleeps = false }
      :: else ->
        if
        :: !more -> break
        :: else
        fi
      fi
    fi
  od;

  /* Executor.end */
  close();
#ifdef CALLS
  if
  :: atomic { c != 0 -> finish(c) }
  :: else
  fi;
#endif
  do
#ifdef CALLS
  :: ready?c -> atomic { failed[c] = true; finish(c) }
#else
  :: atomic { ready?c -> unsettled[c] = false; c = 0 }
#endif
  :: empty(ready) -> break
  od;
#ifdef SUBMITS
#ifndef END_SKIPS_EXPIRED
  settleExpired();
#endif
  require(all_settled, !unsettled[1] && !unsettled[2] && !unsettled[3]);
#endif
  ended = true
}

/* Without Close, all comes to rest with the thread asleep. Nobody waits for a submitted call, so that is
 * when a lost one shows. */
active proctype closer() {
  if
  :: close();
#ifdef SUBMITS
    if
    :: refuseAll()
    :: true
    fi;
#endif
    ended
  :: true ->
    timeout;
    require(nothing_left, len(pushed) + len(ready) == 0);
#ifdef SUBMITS
    require(nothing_left, places == 0 || inbox == CLOSED)
#endif
  fi
}
