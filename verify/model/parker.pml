/* The Parker of parker.c and parker.go: one owner, two wakers, and the goroutine that
 * context.AfterFunc starts. Each makes any number of calls, in any order.
 *
 * An inline marked "in FILE" is the step or function of that name there. One d_step is one access to
 * shared memory. Each #ifdef seeds a bug or drops a step; ./run says what must come of it. */
mtype = {
  no_lost_wakeup,      /* the owner never sleeps on, with a reason to wake and nobody coming */
  at_most_one_permit,
  no_invented_permit,  /* a park takes a permit only if an unpark came since the last was taken */
  no_swallowed_permit, /* and a park that clears a permit reports it */
  no_stale_cancel,     /* a cancellation reaches only the ParkContext that it was meant for */
  no_use_after_free,
  no_deadlock          /* checked by Spin itself, as an invalid end state */
}
#include "require.pml"

#define PERMIT      0
#define MAY_SLEEP   1
#define MODE        2
#define INTERRUPTED 3
#define CANCELED    4
#define CUR_INDEX   5
#define MUTEX       6
#define NEWS        7 /* the user's condition: a plain store before some unpark */
#define WORDS       8
#define THREADS     4
#include "memory.pml"

#ifdef ONE_WAKER
#define WAKERS 1
#else
#define WAKERS 2
#endif

#define EXACT     0
#define ADAPTIVE  1
#define NO_INDEX  0
#define REL_INDEX 1
#define ABS_INDEX 2

mtype:Context = { absent, live, done }
mtype:Context context = absent; /* of the ParkContext in progress */
bool registered;                /* AfterFunc holds cancelPark, neither started nor stopped */
bool canceling;                 /* the WaitGroup */
byte references = 1 + WAKERS;
byte asleep_on = NO_INDEX;      /* the condvar where the owner waits for a signal */

/* Only the properties read these. */
bool owed;      /* an unpark has come since a permit was last taken */
bool published; /* NEWS has been stored, though perhaps only to a store buffer */
byte in_flight; /* unparks, interrupts and cancelParks that have begun and not returned */

/* ---- pthreads, promising as little as it may: unlock and a failed trylock are no fences ------- */

inline touch() { require(no_use_after_free, references > 0) }
inline read(w, into) { d_step { touch(); into = load(w) } }
inline write(w, v) { d_step { touch(); store(w, v) } }
inline write_seq_cst(w, v) { d_step { touch(); store_seq_cst(w, v) } }

inline lock() { /* in parker.c */
  d_step { !load(MUTEX) -> touch(); store_seq_cst(MUTEX, 1) }
}

inline unlock() { /* in parker.c */
  write(MUTEX, 0)
}

inline parker_release() { /* in parker.c */
  atomic { touch(); d_step { fence(); references-- } }
}

/* ---- The owner ------------------------------------------------------------------------------- */

inline take_permit() { /* in parker.c */
  d_step {
    touch();
    swap(PERMIT, 0, took);
    require(no_invented_permit, !took || owed);
    require(no_swallowed_permit, took || !owed);
    owed = false
  }
}

/* The broken form of take_permit. */
inline load_then_clear() {
  read(PERMIT, took);
  d_step { store(PERMIT, 0); require(no_swallowed_permit, took || !owed); owed = false }
}

inline exchange() { /* in parker.c */
#ifdef PLAIN_EXCHANGE
  read(PERMIT, took);
  if
  :: took -> d_step { store(PERMIT, 0); owed = false }
  :: else
  fi
#else
  take_permit()
#endif
}

inline check_interrupt() { /* in parker.c */
  read(INTERRUPTED, over)
}

/* An untimed wait needs no case of its own: it is a relative one that ends only spuriously. */
inline decode_time() { /* in parker.c */
  if
  :: index = REL_INDEX
  :: atomic { context == absent -> index = ABS_INDEX }
  :: atomic { context == absent -> over = true }
  fi
}

/* Polling may be skipped or stop at any point, so only its last exchange matters. */
inline poll() { /* in parker.c */
  if
  :: take_permit()
  :: skip
  fi
}

inline announce_sleep() { /* in parker.c */
  write_seq_cst(MAY_SLEEP, 1)
}

inline trylock() { /* in parker.c */
  d_step {
    over = load(MUTEX);
    if
    :: !over -> store_seq_cst(MUTEX, 1)
    :: else
    fi
  }
}

inline recheck() { /* in parker.c */
#ifdef NO_RECHECK
  skip
#else
  take_permit()
#endif
}

#define cancel_due (context == done && !registered)
#define should_wake (owed || published && !saw_news || memory[INTERRUPTED] || cancel_due)

/* The wait may end at any moment: by a signal, a timeout, pthread_cancel or for no reason. So the
 * property is tested in every state in which the owner sleeps. */
inline wait() { /* in parker.c */
#ifdef WRONG_INDEX
  write(CUR_INDEX, REL_INDEX);
#else
  write(CUR_INDEX, index);
#endif
  d_step { store_seq_cst(MUTEX, 0); asleep_on = index; index = NO_INDEX };
  d_step {
    require(no_lost_wakeup, asleep_on == NO_INDEX || in_flight > 0 || !should_wake);
    asleep_on = NO_INDEX
  };
  lock()
}

inline abandon_wait() { /* in parker.c */
  write(CUR_INDEX, NO_INDEX);
#ifndef ABANDON_KEEPS_MUTEX
  unlock()
#endif
}

inline consume() { /* in parker.c */
  write(CUR_INDEX, NO_INDEX);
#ifdef PLAIN_CONSUME
  load_then_clear()
#else
  take_permit()
#endif
}

inline lock_and_wait() { /* in parker.c */
  trylock();
  if
  :: over
  :: else ->
    recheck();
#ifdef ANNOUNCE_AFTER_RECHECK
    announce_sleep();
#endif
    if
    :: took
    :: else ->
      read(CANCELED, over);
      if
      :: over -> require(no_stale_cancel, context == done)
      :: else ->
        wait();
        if
        :: consume()
        :: context == absent -> abandon_wait(); goto thread_exit
        fi
      fi
    fi;
    unlock();
#ifndef NO_TRAILING_FENCE
    d_step { fence() }
#endif
  fi
}

inline poll_then_wait() { /* in parker.c */
  poll();
  if
  :: took
  :: else ->
#ifndef ANNOUNCE_AFTER_RECHECK
    announce_sleep();
#endif
    lock_and_wait();
    write(MAY_SLEEP, 0)
  fi
}

inline park() { /* in parker.c */
  exchange();
  if :: took -> goto park_returns :: else fi;
  check_interrupt();
  if :: over -> goto park_returns :: else fi;
  decode_time();
  if
  :: over
  :: !over && load(MODE) == ADAPTIVE -> poll_then_wait()
  :: !over && load(MODE) == EXACT -> lock_and_wait()
  fi;
park_returns:
  atomic { took = false; over = false; index = NO_INDEX }
}

inline stopCancel() { /* in internal/thread/park.go */
  if
  :: d_step { registered -> registered = false; canceling = false }
  :: else ->
#ifndef STOP_DOES_NOT_WAIT
    !canceling;
#endif
    write_seq_cst(CANCELED, 0)
  fi
}

/* ParkContext, split around its call of park. With a context that was done from the start,
 * stopCancel comes down to the deferred store. */
inline ParkContext() { /* in internal/thread/park.go */
  if
  :: d_step { context = done; store_seq_cst(CANCELED, 1) }
  :: d_step { context = live; fence(); canceling = true; registered = true }
  fi
}

inline set_mode(mode) { /* in parker.c */
#ifndef EXACT_WITHOUT_MAY_SLEEP
  write_seq_cst(MAY_SLEEP, (mode == EXACT));
#endif
  write_seq_cst(MODE, mode)
}

active proctype owner() {
  bool took, over, saw_news;
  byte index;
  memory[MAY_SLEEP] = 1;
  do
  :: set_mode(EXACT)
  :: set_mode(ADAPTIVE)
  :: write_seq_cst(INTERRUPTED, 0)
  :: read(NEWS, saw_news);
    if
    :: exchange() /* Go's opening exchange */
    :: skip       /* a C caller, or Go with a recorder on */
    fi;
    if
    :: took -> took = false
    :: else ->
      if :: ParkContext() :: skip fi;
      park();
      if
      :: context != absent -> stopCancel(); context = absent
      :: else
      fi
    fi;
    saw_news = false
  :: break
  od;
thread_exit:
  parker_release()
}

/* ---- Wakers ---------------------------------------------------------------------------------- */

inline give_permit() { /* in parker.c */
  d_step {
    touch();
#if defined(PLAIN_GIVE)
    store(PERMIT, 1);
#elif defined(PERMITS_ADD_UP)
    fence(); had_permit = memory[PERMIT] > 0; memory[PERMIT]++;
#else
    swap(PERMIT, 1, had_permit);
#endif
    require(at_most_one_permit, memory[PERMIT] <= 1);
    owed = true
  }
}

inline check_sleeper() { /* in parker.c */
  read(MAY_SLEEP, sleeper)
}

inline signal() { /* in parker.c */
  d_step {
    if
    :: index != NO_INDEX -> touch(); asleep_on = (asleep_on == index -> NO_INDEX : asleep_on)
    :: else
    fi;
    index = NO_INDEX
  }
}

inline wake_sleeper() { /* in parker.c */
#ifdef WAKE_WITHOUT_MUTEX
  read(CUR_INDEX, index);
#else
  lock(); read(CUR_INDEX, index); unlock();
#endif
  signal()
}

inline unpark() { /* in parker.c */
  lock();
  give_permit();
  d_step { index = (had_permit -> NO_INDEX : load(CUR_INDEX)); had_permit = false };
  unlock();
#ifdef RELEASE_BEFORE_SIGNAL
  parker_release(); signal(); goto released
#else
  signal()
#endif
}

inline unpark_lock_free() { /* in parker.c */
  give_permit();
  if
  :: had_permit -> had_permit = false
  :: else ->
    check_sleeper();
    if
    :: sleeper -> sleeper = false; wake_sleeper()
    :: else
    fi
  fi
}

/* Go reads the mode, and parker_unpark reads it again; the last reading decides. */
inline Unpark() { /* in internal/thread/park.go */
  if
#ifdef SKIP_GIVE_IF_PRESENT
  :: load(PERMIT)
#endif
  :: load(MODE) == ADAPTIVE -> unpark_lock_free()
  :: load(MODE) == EXACT -> unpark()
  fi
}

active [WAKERS] proctype waker() {
  bool had_permit, sleeper;
  byte index;
  do
  :: if
    :: in_flight++
    :: d_step { !published -> in_flight++; published = true; store(NEWS, 1) }
#ifndef FLAG_AFTER_PERMIT
    :: d_step { in_flight++; touch(); store_seq_cst(INTERRUPTED, 1) }
#endif
    fi;
    Unpark();
#ifdef FLAG_AFTER_PERMIT
    write_seq_cst(INTERRUPTED, 1);
#endif
    in_flight--
  :: break
  od;
  parker_release();
released:
  skip
}

/* It has no reference of its own here: stopCancel alone must keep the Parker alive for it. */
inline cancelPark() { /* in internal/thread/park.go */
#ifdef CANCEL_GIVES_PERMIT
  write_seq_cst(PERMIT, 1);
#endif
  write_seq_cst(CANCELED, 1);
  wake_sleeper();
  d_step { fence(); canceling = false; in_flight-- }
}

active proctype after_func() {
  byte index;
end:
  do
  :: d_step { context == live && registered -> context = done }
  :: d_step { context == done && registered -> registered = false; in_flight++ };
    cancelPark()
  od
}

#ifdef STORE_BUFFERS
active proctype store_buffers() {
end:
  do :: drains(0) :: drains(1) :: drains(2) :: drains(3) od
}
#endif
