/* The wait queue of locks/wait_queue.go: three threads that acquire once each, and a fourth that
 * releases what is held at the start. Any acquire may barge or queue, wake spuriously, or give up.
 *
 *   -DEXCLUSIVE   a mutex with no owner, which the fourth thread may unlock three times
 *   -DSHARED      a semaphore; each wants 1 or 2 permits, and 1 or 2 are released, then 1 more
 *   -DMIXED       a read-write lock; each reads or writes, and may release; with only writers, a lock
 *   -DSIGNAL      with EXCLUSIVE: a thread may also be asleep on a condition, and be moved here
 *   -DCONTEXT     with EXCLUSIVE: the first thread's context may end before a release
 *
 * Go's atomics are sequentially consistent, so there are no store buffers. An atomic block is one
 * access that others can race with; where it stands for more, a comment says why it may.
 *
 * An inline marked "in FILE" is the function of that name there. Each other #ifdef seeds a bug; ./run
 * says what must come of it. */
mtype = {
  no_lost_wakeup,     /* when all is at rest, the longest waiter cannot have what it wants */
  first_in_first_out, /* in the queue, only the longest waiter tries */
  queue_intact,       /* unlink follows only live links, and at rest they show exactly who waits */
  cancel_wins         /* an acquire keeps nothing that was released after its context had ended */
}
#include "require.pml"

#define nil   0
#define NODES 4 /* nil, and one for each thread */
#define me    (_pid + 1)

#define AWAKE    0
#define SLEEPING 1
#define NOTIFIED 2

#ifdef EXCLUSIVE
#define ALL 1
#else
#define ALL 3
#endif

byte state; /* what is free */
byte tail, prev[NODES], next[NODES], status[NODES], amount[NODES];
bool shared[NODES], permit[NODES], unlinking;
#define first next[nil] /* so that next[n] is linkAfter(n) */

byte seen[4];     /* each process's n in wakeFirst */
bool gone[NODES]; /* its own thread is done with it */
#define target seen[_pid]

/* The threads are alike, so it loses nothing to let them arrive in the order of their numbers. */
byte arrived;

#ifdef CONTEXT
bool ended, took; /* of the first thread: its context has ended; its try has succeeded */
bool took_since;  /* it took what was released afterwards; only the properties depend on this */
#define is_canceled (ended && me == 1)
#endif

/* Only the properties depend on these. */
bool queued[NODES]; /* from its append to its unlink */
byte running;       /* threads in a call and not in Sleep */

#define queued_or(n, is_candidate, other) (is_candidate && queued[n] -> n : other)
#define after(n)  queued_or(1, n < 1, queued_or(2, n < 2, queued_or(3, n < 3, nil)))
#define before(n) queued_or(3, n > 3, queued_or(2, n > 2, queued_or(1, n > 1, nil)))
#define oldest    after(nil)
#define linked(n) (!queued[n] || prev[n] == before(n) && next[n] == after(n))

inline come_to_rest() {
  running--;
  if
  :: running == 0 && !permit[1] && !permit[2] && !permit[3] ->
    require(no_lost_wakeup, oldest == nil || state < amount[oldest]);
    require(queue_intact, first == oldest && tail == before(NODES));
    require(queue_intact, linked(1) && linked(2) && linked(3))
  :: else
  fi
}

/* Every hook changes the state by one compare-and-swap. */
inline try_acquire() {
  acquired = state >= amount[me];
#ifdef CONTEXT
  took = (me == 1 -> acquired : took); took_since = (me == 1 -> acquired && ended : took_since);
#endif
  state = (acquired -> state - amount[me] : state)
}

/* Only the round of the loop whose compare-and-swap succeeds has any effect. */
inline append() {
  n = tail; prev[me] = n; tail = me; queued[me] = true
}

/* The rest of it, after append. What is stored to a node that has left is dropped, to keep the
 * states few; queue_intact shows that nobody would have read it. */
inline enqueue() { /* in locks/wait_queue.go */
  atomic { next[n] = (n == nil || queued[n] -> me : nil); n = nil }
}

/* Forgets the status of a node that has left, once nobody can read it. That keeps the states few. */
inline forget(old) {
  if
  :: gone[old] && seen[0] != old && seen[1] != old && seen[2] != old && seen[3] != old ->
    status[old] = AWAKE
  :: else
  fi
}

inline look_at(node) {
  n = target; target = node; forget(n); n = nil
}

/* Wake is folded into the swap: coming later, it could only end a later park, and any park may end. */
inline notify() { /* in locks/wait_queue.go */
  do
  :: atomic { status[target] == NOTIFIED -> look_at(nil); come_to_rest() }; break
  :: status[target] != NOTIFIED ->
    if
    :: atomic {
        status[target] == SLEEPING -> status[target] = NOTIFIED; permit[target] = queued[target];
        look_at(nil); come_to_rest()
      };
      break
    :: atomic { status[target] != SLEEPING -> status[target] = NOTIFIED }
    fi;
    if
#ifdef WAKE_FIRST_ONCE
    :: atomic { look_at(nil); come_to_rest() }; break
#else
    :: atomic { first == target || first == nil -> look_at(nil); come_to_rest() }; break
    :: atomic { first != target && first != nil -> look_at(first) }
#endif
    fi
  od
}

/* It is the end of every call that makes it. */
inline wakeFirst() { /* in locks/wait_queue.go */
  if
  :: atomic { first == nil -> come_to_rest() }
  :: atomic { first != nil -> target = first }; notify()
  fi
}

/* After its load of n.next. The walk is one step, since a prev changes only under the mutex. */
inline successor() { /* in locks/wait_queue.go */
#ifndef TRUSTS_NEXT
  if
  :: n == nil ->
    n = tail;
    do
    :: queued[n] && prev[n] != me -> n = prev[n]
    :: else -> break
    od
  :: else
  fi;
#endif
  require(queue_intact, queued[n])
}

/* Taking the mutex joins the step after it, and giving it up the step before. */
inline unlink() { /* in locks/wait_queue.go */
  if
  :: atomic { !unlinking && tail == me -> unlinking = true; tail = prev[me]; queued[me] = false };
    atomic {
#ifdef CLEARS_LINK_BLINDLY
      next[prev[me]] = nil;
#else
      next[prev[me]] = (next[prev[me]] == me -> nil : next[prev[me]]);
#endif
      finish_unlink()
    }
  :: atomic { !unlinking && tail != me -> unlinking = true };
    n = next[me];
    atomic { successor(); prev[n] = prev[me] };
    atomic { next[prev[me]] = n; n = nil; queued[me] = false; finish_unlink() }
  fi
}

/* Leaves in amount what the thread may release later. */
inline keep_for_release() {
#ifdef MIXED
  amount[me] = (acquired -> amount[me] : 0);
#else
  amount[me] = 0;
#endif
  acquired = false
}

inline finish_unlink() {
  require(queue_intact, prev[me] == nil || queued[prev[me]]);
  was_first = prev[me] == nil;
  prev[me] = nil; next[me] = nil; permit[me] = false;
  unlinking = false
}

#if defined(CASCADE_WANTS_MORE)
#define may_follow (shared[first] && state > amount[first])
#elif defined(SHARED)
#define may_follow (shared[first] && state >= amount[first])
#else
#define may_follow shared[first]
#endif

inline leave() { /* in locks/wait_queue.go */
  unlink();
  atomic {
#if defined(CANCEL_KEEPS_WAKEUP)
    wake = was_first && acquired && status[me] == NOTIFIED;
#elif defined(WINNER_KEEPS_NOTICE)
    wake = was_first && !acquired;
#else
    wake = was_first && (!acquired || status[me] == NOTIFIED);
#endif
#ifndef NO_CASCADE
    cascade = was_first && !wake && acquired && shared[me];
#endif
    was_first = false; shared[me] = false; gone[me] = true; forget(me);
    keep_for_release()
  };
  if
  :: atomic { wake || cascade && may_follow -> wake = false; cascade = false };
    wakeFirst()
  :: atomic { !wake && !(cascade && may_follow) -> cascade = false; come_to_rest() }
  fi
}

/* Sleep may end at any moment, with an error or without; the permit says only whether it has to. */
inline await() { /* in locks/wait_queue.go */
  do
  ::
#ifdef CONTEXT
    if :: is_canceled -> break :: else fi;
#endif
    if
#ifdef ANYONE_TRIES
    :: true ->
#else
    :: first == me ->
#endif
      atomic { require(first_in_first_out, oldest == me); try_acquire() };
      if :: acquired -> break :: else fi
    :: else
    fi;
#ifdef ERASES_NOTICE
    status[me] = AWAKE;
#endif
    if
    :: atomic { status[me] == AWAKE -> status[me] = SLEEPING; come_to_rest() };
      if
      :: atomic { running++; permit[me] = false; status[me] = AWAKE }
      :: atomic { running++; permit[me] = false }; break
      fi
    :: atomic { status[me] != AWAKE -> status[me] = AWAKE }
    fi
  od;
  leave()
}

inline choose_request() {
  if
#if defined(EXCLUSIVE) || defined(MIXED)
  :: amount[me] = ALL
#endif
#if defined(SHARED) || defined(MIXED)
  :: amount[me] = 1; shared[me] = true
#endif
#ifdef SHARED
  :: amount[me] = 2; shared[me] = true
#endif
  fi
}

/* The signaller's steps, taken on the sleeper's behalf, since that cannot go on before they have enqueued
 * it. Anyone may free the lock meanwhile. */
inline moveToQueue() { /* in locks/condition_queue.go */
  enqueue();
  if
#ifdef SIGNAL_TRUSTS_THE_HOLDER
  :: atomic { come_to_rest() }
#else
  :: atomic { state == 0 -> come_to_rest() }
  :: state != 0 -> wakeFirst()
#endif
  fi;
  atomic { running++; permit[me] = false; status[me] = AWAKE }
}

/* A first try that fails leaves no trace, so a newcomer may append at any time, fair or not. */
inline acquire() { /* in locks/wait_queue.go */
  atomic {
    arrived == _pid -> arrived++;
    choose_request();
    if
    :: state >= amount[me] -> try_acquire(); shared[me] = false; keep_for_release()
    :: running++; append(); waits = true
#ifdef SIGNAL
    :: running++; append(); moved = true;
#ifndef MOVED_AWAKE
       status[me] = SLEEPING
#endif
#endif
    fi
  };
  if
#ifdef SIGNAL
  :: moved -> moved = false; moveToQueue(); await()
#endif
  :: waits -> waits = false; enqueue(); await()
  :: else
  fi
}

/* A reader's release wakes only when no reader is left. */
#ifdef READERS_NEVER_WAKE
#define FREES (amount[me] == ALL)
#else
#define FREES (state == ALL)
#endif

#ifdef CONTEXT
inline keepUnlessCanceled() { /* in locks/waiting.go */
  if
#ifndef LOOKS_ONLY_BEFORE
  :: atomic { took && is_canceled -> running++; state = 1 };
#ifdef GIVES_BACK_QUIETLY
    atomic { come_to_rest() }
#else
    wakeFirst()
#endif
  :: !(took && is_canceled) ->
#else
  :: true ->
#endif
    require(cancel_wins, me != 1 || !took_since)
  fi
}
#endif

active [3] proctype thread() {
  bool waits, moved, acquired, wake, cascade, was_first;
  byte n;
  acquire();
#ifdef CONTEXT
  keepUnlessCanceled();
#endif
#ifdef MIXED
end:
  atomic { amount[me] > 0 -> running++; state = state + amount[me]; wake = FREES; amount[me] = 0 };
  if
  :: atomic { wake -> wake = false }; wakeFirst()
  :: atomic { !wake -> come_to_rest() }
  fi
#endif
}

active proctype releaser() {
  byte n, releases;
end:
  do
  :: atomic {
      if
#if defined(EXCLUSIVE)
      :: releases < 3 && state == 0 -> state = 1
#ifdef CONTEXT
      :: releases < 3 && state == 0 && !ended -> ended = true; permit[1] = queued[1]; state = 1
#endif
#elif defined(SHARED)
      :: releases < 2 -> state++
      :: releases == 0 -> state = 2
#else
      :: releases == 0 -> state = ALL
#endif
      fi;
      releases++; running++
    };
    wakeFirst()
  od
}
