/* Package wake: two C producers, the goroutine that owns slot 0, and the dispatcher.
 *
 * Producers make any number of calls, with tokens that may be stale. The owner leases its slot to one
 * completion and then another, or with -DEVENT to one event. With -DBYSTANDER it makes one lease, and
 * slot 1 has a waiter that is asleep from the start. The ready set has two levels here, not three.
 *
 * An inline marked "in FILE" is the function of that name there. One d_step is one access to shared
 * memory, or one stretch under a slot's lock. Each other #ifdef seeds a bug. */
mtype = {
  no_lost_wakeup,    /* once a call has returned true, or has found a result stored, Go gets to its
                        waiter with no help from any other producer, which may be stopped for ever */
  no_stale_token,    /* a call succeeds only in its token's own lease */
  one_winner,
  writes_are_visible,
  one_dispatcher,
  dispatcher_ends    /* it does not sleep on with no armed slot */
}
#include "require.pml"

#define SLEEP   0
#define ROOT    1
#define DATA    2 /* a completion's result, or what the user stored before a notice */
#define WORDS   3
#define THREADS 5
#include "memory.pml"

#if defined BYSTANDER || defined EVENT
#define LEASES 1
#else
#define LEASES 2
#endif

/* These are only ever changed by a read-modify-write. The first three are one word. */
mtype:Status = { free, waiting, claimed, given } /* waiting is QUIET or PENDING, given NOTIFIED or DONE */
mtype:Status status[2] = free;
byte generation[2];
bool armed[2];
byte leaf, clients, starts;
bool running, bell;

/* The sleep's number never repeats. This says whether it is still the one that a thread read. */
bool same_sleep[5];

/* Only the properties read these. */
bool untaken[2];     /* by producer: its notice or result is in the slot */
bool owed[2];        /* by slot: and the call has returned */
bool relies[2];      /* by slot: the waiter has looked for the last time */
byte wanted;         /* what DATA must be when slot 0 is taken */
byte target[2];      /* by producer */
byte awake, asleep;  /* dispatchers */
bool owner_has_work; /* it holds bits of the ready set, or has yet to ring */

inline new_sleep_number() {
  same_sleep[0] = false; same_sleep[1] = false; same_sleep[2] = false;
  same_sleep[3] = false; same_sleep[4] = false
}

/* ---- C ---------------------------------------------------------------------------------------- */

#define slot target[_pid]

inline mark_as_rung() {
  d_step {
    fence();
#ifdef SLEEPS_UNNUMBERED
    same_sleep[_pid] = true;
#endif
    if
    :: same_sleep[_pid] -> memory[SLEEP] = 0; new_sleep_number()
    :: else
    fi
  }
}

inline parker_wake_ring() { /* in wake/parker_wake.c */
  if
  :: d_step { load(SLEEP) -> same_sleep[_pid] = true }
#ifdef RUNG_BEFORE_WRITE
    mark_as_rung();
    bell = true
#else
    d_step { fence(); bell = true }
    mark_as_rung()
#endif
  :: d_step { !load(SLEEP) -> skip }
  fi
}

inline set_leaf() {
  if
  :: d_step { !(leaf & 1 << slot) -> skip }
    d_step { fence(); leaf = leaf | 1 << slot }
  :: d_step { leaf & 1 << slot -> skip }
#ifdef TRUSTS_SET_LEAF
    goto marked
#endif
  fi
}

inline set_root() {
  if
  :: d_step { !load(ROOT) -> skip }
#ifdef PLAIN_MARK
    d_step { store(ROOT, 1) }
#else
    d_step { store_seq_cst(ROOT, 1) }
#endif
  :: d_step { load(ROOT) -> skip }
  fi
}

inline mark_ready() { /* in wake/parker_wake.c */
#ifdef ROOT_FIRST
  set_root(); set_leaf()
#else
  set_leaf(); set_root()
#endif
}

#ifdef NO_GENERATION
#define is(s, token, state) (status[s] == state)
#else
#define is(s, token, state) (status[s] == state && generation[s] == token)
#endif

inline fill() { status[slot] = given; untaken[_pid] = true; rings = armed[slot] }

/* A call that finds a result stored, and then goes on as if it were its own. */
inline is_pending(s, token) { /* in wake/parker_wake.c */
  d_step { is(s, token, given) -> slot = s; fill() }
#ifdef LOSER_IS_SILENT
  goto returns
#endif
}

/* Any other call that is refused changes nothing, so it is left out: the first step waits until it would pass. */
inline notify(s, token) { /* in wake/parker_wake.c */
  d_step {
    is(s, token, waiting) || is(s, token, given) ->
    require(no_stale_token, generation[s] == token);
    slot = s;
    if
    :: s == 0 && _pid == 0 -> store(DATA, 1); wanted = 1
    :: else
    fi;
#ifdef SKIPS_MERGED_WRITE
    if
    :: status[s] == waiting -> fence()
    :: else
    fi;
#else
    fence();
#endif
    fill()
  }
}

inline complete(s, token) { /* in wake/parker_wake.c */
#ifdef CLAIM_IS_TWO_STEPS
  is(s, token, waiting);
#endif
  d_step {
#ifndef CLAIM_IS_TWO_STEPS
    is(s, token, waiting) ->
#endif
    require(one_winner, status[s] == waiting);
    require(no_stale_token, generation[s] == token);
    slot = s; status[s] = claimed; rings = armed[s]; wanted = (s == 0 -> 1 + _pid : wanted)
  }
#ifdef DONE_BEFORE_RESULT
  d_step { fill() }
#endif
  d_step {
    if
    :: s == 0 -> store(DATA, 1 + _pid)
    :: else
    fi
  }
#if defined ARMED_READ_AT_CLAIM
  d_step { fence(); status[s] = given; untaken[_pid] = true }
#elif !defined DONE_BEFORE_RESULT
  d_step { fence(); fill() }
#endif
}

#ifdef EVENT
#define call notify
#else
#define call complete
#endif

active [2] proctype producer() {
  bool rings;
end:
  do
  :: if
    :: call(0, 1)
#ifdef BYSTANDER
    :: call(1, 1)
#elif LEASES == 2
    :: call(0, 2)
#endif
#if !defined EVENT && !defined BYSTANDER
    :: is_pending(0, 1)
#endif
    fi;
    mark_ready();
marked:
    if
    :: rings -> parker_wake_ring()
    :: else
    fi;
returns:
    skip;
    d_step {
      owed[slot] = owed[slot] || untaken[_pid];
      untaken[_pid] = false; rings = false; slot = 0
    }
  od
}
#undef slot

/* ---- Go --------------------------------------------------------------------------------------- */

inline take(s) {
  require(writes_are_visible, s != 0 || wanted == 0 || load(DATA) == wanted);
  untaken[0] = untaken[0] && target[0] != s;
  untaken[1] = untaken[1] && target[1] != s;
  owed[s] = false;
  if
  :: s == 0 -> wanted = 0; memory[DATA] = 0
  :: else
  fi
}

/* The first step of lease.end. */
inline free_slot(s) { status[s] = free; dismisses = armed[s]; armed[s] = false; relies[s] = false }

inline dismissDispatcher() { /* in wake/dispatcher.go */
  if
  :: dismisses ->
    d_step { fence(); clients--; dismisses = (clients == 0) }
#ifndef LAST_CLIENT_IS_SILENT
    if
    :: dismisses -> dismisses = false; parker_wake_ring()
    :: else
    fi
#endif
  :: else
  fi
}

inline look(s) {
  if
#ifdef EVENT
  :: status[s] == given -> take(s); status[s] = waiting
#else
  :: status[s] == given -> take(s); free_slot(s)
#endif
  :: else
  fi
}

inline collect(s) { /* in wake/ready_set.go */
  d_step { look(s) }
#ifndef EVENT
  dismissDispatcher()
#endif
}

inline take_bits() {
#ifdef LEAF_TAKEN_FIRST
  d_step { fence(); bits = leaf; leaf = 0 }
  d_step { store_seq_cst(ROOT, 0) }
#else
  d_step { store_seq_cst(ROOT, 0) }
  d_step { bits = leaf; leaf = 0 }
#endif
}

inline collectReady() { /* in wake/ready_set.go */
  take_bits();
  do
  :: d_step { bits != 0 -> next = !(bits & 1); look(next); next = 0; bits = bits & bits - 1 }
#ifndef EVENT
    d_step { clients = clients - dismisses; dismisses = false } /* it has no sleep to ring */
#endif
  :: bits == 0 -> break
  od
}

/* The collectReady of a goroutine that makes a token. */
inline help() {
  take_bits();
  do
  :: bits & 1 -> bits = bits & 2; collect(0)
  :: bits == 2 -> bits = 0; collect(1)
  :: bits == 0 -> break
  od
}

inline sleepUntilRung() { /* in wake/dispatcher.go */
#ifdef PLAIN_ANNOUNCE
  d_step { store(SLEEP, 1); new_sleep_number() }
#else
  d_step { store_seq_cst(SLEEP, 1); new_sleep_number() }
#endif
  if
#ifdef NO_RECHECK
  :: true ->
#else
  :: d_step { load(ROOT) -> skip }
  :: d_step { !load(ROOT) -> skip }
#endif
    if
#ifdef NO_CLIENT_RECHECK
    :: true ->
#else
    :: clients == 0
    :: clients != 0 ->
#endif
      d_step { fence(); awake--; asleep++; require(one_dispatcher, asleep == 1) }
      if
      :: d_step { bell -> bell = false; awake++; asleep-- }
      :: d_step { awake++; asleep-- } /* EINTR */
      fi
    fi
  fi;
  d_step { store_seq_cst(SLEEP, 0); new_sleep_number() }
}

inline resign() { /* in wake/dispatcher.go */
  d_step { fence(); running = false }
#ifdef RESIGNS_BLINDLY
  break
#else
  if
  :: clients == 0 -> break
  :: clients != 0 ->
#ifdef RESUMES_BLINDLY
    running = true
#else
    if
    :: d_step { !running -> running = true }
    :: running -> break
    fi
#endif
  fi
#endif
}

/* A new one may start while the last is still resigning. */
active [2] proctype dispatcher() {
  byte bits, next;
  bool dismisses;
end:
  do
  :: d_step { starts > 0 && (_pid == 2 || awake + asleep > 0) -> starts--; awake++ }
    do
    :: d_step { load(ROOT) -> skip }
      collectReady()
    :: d_step { !load(ROOT) -> skip }
      if
      :: clients == 0 -> resign()
      :: clients != 0 -> sleepUntilRung()
      fi
    od;
    awake--
  od
}

inline engageDispatcher() { /* in wake/dispatcher.go */
  clients++;
  d_step { starts = starts + !running; running = true }
}

active proctype owner() {
  byte bits;
  bool dismisses;
#ifdef BYSTANDER
  d_step {
    generation[1] = 1; status[1] = waiting; armed[1] = true; relies[1] = true;
    clients = 1; running = true; starts = 1
  }
#endif
end:
  do
  :: d_step { status[0] == free && generation[0] < LEASES -> generation[0]++; status[0] = waiting }
  :: d_step { status[0] == given && !armed[0] -> look(0) }
  :: d_step { status[0] != free && !armed[0] -> owner_has_work = true }
    if
#ifdef BYSTANDER
    :: help()
#endif
    :: engageDispatcher();
      /* Its lock would have kept the slot from being freed since. */
      d_step { armed[0] = (status[0] != free); dismisses = !armed[0] }
#ifndef EVENT
      dismissDispatcher();
#endif
#ifndef NO_LOOK_AFTER_ARMING
      collect(0);
#endif
      relies[0] = armed[0]
    fi;
    owner_has_work = false
  :: d_step { /* Close, or Complete */
#ifdef EVENT
      status[0] != free ->
#else
      status[0] == waiting ->
#endif
      take(0); free_slot(0); owner_has_work = true
    }
    dismissDispatcher();
    owner_has_work = false
  od
}

#define stuck (awake == 0 && starts == 0 && !(asleep > 0 && bell) && !owner_has_work)

active proctype monitor() {
end:
  do
  :: d_step {
      stuck ->
      require(no_lost_wakeup, !(owed[0] && relies[0]) && !(owed[1] && relies[1]));
      require(dispatcher_ends, asleep == 0 || clients > 0)
    }
#ifdef STORE_BUFFERS
  :: drains(0)
  :: drains(1)
#ifdef PLAIN_ANNOUNCE
  :: drains(2)
#endif
#endif
  od
}
