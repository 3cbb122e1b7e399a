/* A BlockingQueue of one (locks/blocking_queue.go and hand_off.go) and the permit that its waiters sleep on
 * (internal/permit): three putters, two takers and a Close. Each call may give up, and the context of one
 * may end at any time. A SynchronousQueue, a Condition and an opening choose whom to serve in the same way.
 *
 * What is done under mu is one step. An inline marked "in FILE" is the function of that name there. Each
 * other #ifdef seeds a bug. */
mtype = {
  conserved,     /* an item is taken or left in the queue if, and only if, its put succeeded */
  one_wake_each, /* a place that is reused has no Wake there or on its way */
  cancel_wins,   /* a call whose context ended before it was served fails */
  no_deadlock    /* a waiter that has been served, or that gives up, returns */
}
#include "require.pml"

#define N      5
#define me     _pid
#define puts   (me < 3)
#define nobody N

/* Putters and takers never wait together, so one line serves. */
byte line[2] = nobody;
byte item, slot[N];
bool closed, ended[N + 1];

#define GIVEN      1
#define ON_CHANNEL 2
byte permit[N];
bool sent[N]; /* its channel's buffer */

byte canceled = N + 1; /* whose context has ended */
bool passed_over;       /* of that one */

/* Only the properties depend on these. */
byte put_sum, taken_sum, finished;
bool owed[N + 1], begun[N];

inline next() { /* in locks/line.go */
#ifndef SERVES_THE_CANCELED
  if
  :: line[0] == canceled -> passed_over = true; line[0] = line[1]; line[1] = nobody
  :: else
  fi;
#endif
  partner = line[0]; line[0] = line[1]; line[1] = nobody; owed[partner] = partner != nobody
}

#define in_line(who) (line[0] == who || line[1] == who)
#ifdef FORGETS_THE_PASSED_OVER
#define is_passed_over false
#else
#define is_passed_over (passed_over && canceled == me)
#endif

inline Give() { /* in internal/permit/permit.go */
  if
  :: atomic { permit[partner] == ON_CHANNEL -> permit[partner] = 0 };
    atomic { sent[partner] = true; owed[partner] = false; partner = nobody }
  :: atomic { permit[partner] != ON_CHANNEL -> permit[partner] = GIVEN; owed[partner] = false; partner = nobody }
  fi
}

inline receive() {
  atomic { sent[me] -> sent[me] = false; woken = true }
}

/* With may_give_up false it stands for Take too, whose Cond is as good as a channel. */
inline TakeBefore() { /* in internal/permit/permit.go */
  if
  :: atomic { permit[me] == GIVEN -> permit[me] = 0; woken = true }
#ifdef SLEEPS_WITHOUT_LOOKING
  :: permit[me] = ON_CHANNEL;
#else
  :: atomic { permit[me] == 0 -> permit[me] = ON_CHANNEL };
#endif
    if
    :: receive()
#ifdef WITHDRAWS_BLINDLY
    :: atomic { may_give_up; permit[me] = 0 }
#else
    :: atomic { may_give_up && permit[me] == ON_CHANNEL -> permit[me] = 0 }
#endif
    fi
  fi
}

inline awaitServed() { /* in locks/line.go */
  do
  :: TakeBefore();
    if
    :: woken -> break
    :: atomic {
        !woken && in_line(me) ->
        line[0] = (line[0] == me -> line[1] : line[0]); line[1] = nobody; failed = true
      };
      break
    :: !woken && is_passed_over -> failed = true; break
    :: !woken && !in_line(me) && !is_passed_over ->
      may_give_up = false;
#if defined(SERVED_WAITER_FAILS)
      failed = true
#elif defined(LEAVES_ITS_WAKE)
      break
#endif
    fi
  od;
  atomic { require(one_wake_each, !owed[me] && !sent[me] && permit[me] == 0); failed = failed || ended[me] }
}

inline join() {
  if :: line[0] == nobody -> line[0] = me :: else -> line[1] = me fi;
  waits = true
}

inline beginPut() { /* in locks/blocking_queue.go */
  slot[me] = 1 << me;
  if
  :: closed -> failed = true
  :: !closed && item != 0 -> join()
  :: else -> next(); item = (partner == nobody -> slot[me] : 0)
  fi
}

inline beginTake() { /* in locks/blocking_queue.go */
  if
  :: item == 0 && closed -> failed = true
  :: item == 0 && !closed -> join()
  :: else -> slot[me] = item; next(); item = (partner == nobody -> 0 : slot[partner])
  fi
}

active [N] proctype caller() {
  byte partner = nobody;
  bool waits, woken, failed, may_give_up = true;
#ifdef LOOKS_BEFORE_LOCKING
  failed = canceled == me;
#endif
  atomic {
#ifndef LOOKS_BEFORE_LOCKING
    failed = canceled == me;
#endif
    begun[me] = true;
    if :: failed :: !failed && puts -> beginPut() :: !failed && !puts -> beginTake() fi
  };
  if
  :: partner != nobody ->
    if :: puts -> slot[partner] = slot[me] :: else fi;
    Give()
  :: waits -> awaitServed()
  :: else
  fi;
  atomic {
    put_sum = put_sum + (puts && !failed -> 1 << me : 0);
    taken_sum = taken_sum + (!puts && !failed -> slot[me] : 0);
    finished++;
    require(cancel_wins, failed || canceled != me);
    require(conserved, finished < N || put_sum == taken_sum + item)
  }
}

active proctype closer() {
  byte partner = nobody, second = nobody;
  atomic {
    closed = true;
    next(); second = partner; ended[partner] = partner != nobody;
    next(); ended[partner] = partner != nobody;
    if :: partner == nobody -> partner = second; second = nobody :: else fi
  };
  do
  :: partner != nobody -> Give(); partner = second; second = nobody
  :: else -> break
  od
}

/* A later end changes nothing, since a call that has been served looks at its context no more. */
active proctype canceller() {
end:
  atomic {
    if
    :: !begun[0] || in_line(0) -> canceled = 0
    :: !begun[3] || in_line(3) -> canceled = 3
    fi
  }
}
