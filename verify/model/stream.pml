/* Package stream: a C thread that makes two calls, and a goroutine that waits for it.
 *
 * By default the stream is a port whose ring has three cells. A message takes one or two, and
 * only its last has content here. With -DFEED the ring has two items, C
 * reads, and the goroutine writes. A wake.Event is a plain permit here: wake.pml has its inside.
 *
 * These flags add to the cast. All of them at once would take too long to search.
 *
 *   SECOND_THREAD  another C thread posts, reads or closes the port, once
 *   SECOND_WAITER  another goroutine receives one message, or drains the feed
 *   CANCELS        the first goroutine's context may end
 *   WITHHOLDS      one cell of the port's ring is slack
 *   CLOSES         a goroutine may call Close
 *
 * An inline marked "in FILE" is the function of that name there. One d_step is one access to shared
 * memory. Each other #ifdef seeds a bug. */
mtype = {
  no_lost_wakeup,     /* when all is quiet, nobody sleeps who could go on */
  whole_and_in_order, /* and so once */
  all_is_delivered,   /* ErrClosed from Receive, or nil from Drain, comes after all that was accepted */
  capacity_fits,      /* a post is refused only if it and the unreceived ones exceed the capacity */
  no_use_after_free,
  memory_is_freed,
  first_cancel_wins   /* a wait takes nothing that came after its context ended */
}
#include "require.pml"

#ifdef FEED
#define RING 2
#else
#define RING 3
#endif
#ifdef WITHHOLDS
#define SLACK 1
#else
#define SLACK 0
#endif
#define SLEEPER 3 /* 0, or one more than the line to notify */
#define HEAD    4
#define TAIL    5
#define WORDS   9
#define header(position) (6 + (position) % RING)
#define last_cell(position, cells) (((position) + cells - 1) % RING)
#define THREADS 4
#include "memory.pml"

bool open = true; byte calls; /* the state, which only a read-modify-write changes */
#define vacated (!open && calls == 0)

bool locked, closing, detached; /* stream.mu, and what it guards */
byte waiting[2], withheld;
bool permit[2];
bool canceled;
#define my_context_ended (_pid == 2 && canceled)

/* Only the properties read these. */
byte accepted, delivered, cells_received;
byte message_at[RING]; /* by its first cell */
bool asleep[2];        /* by goroutine */
bool nothing_at_cancel;

#define line_of_sleeper (waiting[0] > 0 -> 1 : (waiting[1] > 0 -> 2 : 0))
#define touch() require(no_use_after_free, !detached)

/* ---- C ---------------------------------------------------------------------------------------- */

inline enter() { /* in stream/parker_stream.c */
#ifdef ENTER_IS_TWO_STEPS
  inside = open;
  d_step { fence(); alone = calls == 0; calls = calls + inside }
#else
  d_step { fence(); inside = open; alone = calls == 0; calls = calls + inside }
#endif
}

inline leave() { /* in stream/parker_stream.c */
#ifdef SLEEPER_READ_BEFORE_LEAVING
  d_step { at = load(SLEEPER) }
  d_step { fence(); calls-- }
#else
  d_step { fence(); calls-- }
  d_step { at = load(SLEEPER) }
#endif
  d_step {
    if
    :: at > 0 -> permit[at - 1] = true
    :: else
    fi;
    at = 0; inside = false; alone = false
  }
}

/* known_head is left out: it is only ever an earlier head, and a refusal reads the real one. */
inline post(cells) { /* in stream/parker_stream.c */
  do
  :: d_step { at = load(TAIL) }
     if
#ifndef IGNORES_HEAD
     :: d_step { at + cells > load(HEAD) + RING -> require(capacity_fits, at + cells > cells_received + RING - SLACK); at = 0 }
        break
     :: d_step { at + cells <= load(HEAD) + RING -> skip }
#else
     :: skip
#endif
        d_step {
          fence();
#ifdef RESERVE_IS_A_STORE
          reserved = true;
#else
          reserved = memory[TAIL] == at;
#endif
          if
          :: reserved -> memory[TAIL] = at + cells; accepted++; message_at[at % RING] = accepted
          :: else
          fi;
          word = (reserved -> message_at[at % RING] : 0)
        }
        if
        :: reserved -> break
        :: else
        fi
     fi
  od;
  if
  :: reserved ->
#ifdef HEADER_BEFORE_MESSAGE
     d_step { store(header(at), cells) }
#endif
     d_step { touch(); store(last_cell(at, cells), word); word = 0 }
     d_step { touch(); store(header(at), cells); reserved = false }
  :: else
  fi
}

inline read_items() { /* in stream/parker_stream.c */
  d_step { at = load(HEAD) }
  if
  :: d_step { load(TAIL) > at -> skip }
#ifdef ROOM_BEFORE_COPY
     d_step { store(HEAD, at + 1) }
#endif
     d_step { touch(); require(whole_and_in_order, load(at % RING) == delivered + 1); delivered++ }
#ifndef ROOM_BEFORE_COPY
     d_step { store(HEAD, at + 1) }
#endif
  :: d_step { load(TAIL) <= at -> skip }
  fi
}

active [2] proctype c_thread() {
  bool inside, alone, reserved;
  byte at, word, made;
#ifndef SECOND_THREAD
  made = _pid;
#endif
  do
  :: made == 2 - _pid -> break
  :: else ->
     made++;
     enter();
     if
     :: inside ->
#ifdef FEED
        if
#ifdef READS_OVERLAP
        :: true -> read_items()
#else
        :: alone -> read_items()
        :: else
#endif
        fi;
#else
        if
        :: post((_pid == 0 && made == 1 -> 1 : 2))
        :: d_step { _pid == 1 -> fence(); open = false } /* parker_close_port */
        fi;
#endif
        leave()
     :: else -> break
     fi
  od
}

/* ---- Go --------------------------------------------------------------------------------------- */

inline lock() { d_step { !locked -> fence(); locked = true } }
inline unlock() { d_step { fence(); locked = false; found = false } }

inline announce() { /* in stream/wait.go */
#ifdef PLAIN_ANNOUNCE
  d_step { store(SLEEPER, line_of_sleeper) }
#else
  d_step { store_seq_cst(SLEEPER, line_of_sleeper) }
#endif
}

inline notify_first_line() {
  if
  :: line_of_sleeper > 0 -> permit[line_of_sleeper - 1] = true
  :: else
  fi
}

#ifdef FEED
#define my_line (_pid - 2)
#define state_says_go (!open)
#define ring_says_go(goroutine) (goroutine == 0 -> load(TAIL) - load(HEAD) < RING : load(TAIL) == load(HEAD))
#else
#define my_line 0
#ifdef ENDS_WITH_CALLS_INSIDE
#define state_says_go (!open)
#else
#define state_says_go vacated
#endif
#define ring_says_go(goroutine) (load(header(load(HEAD) + withheld)) != 0)
#endif

inline ready() {
  found = state_says_go;
  d_step { found = found || ring_says_go(_pid - 2) }
}

/* Leaves found true, or false if the context has ended. */
inline await() { /* in stream/wait.go */
  waiting[my_line]++;
  announce();
  do
  ::
#ifdef CONTEXT_BEFORE_READY
     gave_up = my_context_ended;
     ready();
#else
#ifdef NO_RECHECK
     if
     :: gave_up -> ready()
     :: else
     fi;
#else
     ready();
#endif
     gave_up = my_context_ended;
#endif
     if
     :: gave_up || found -> break
     :: else
     fi;
     d_step { fence(); locked = false; asleep[_pid - 2] = true }
end: if
     :: d_step { permit[my_line] || detached -> permit[my_line] = false; asleep[_pid - 2] = false }
     :: d_step { my_context_ended -> asleep[0] = false }
     fi;
#ifdef NO_RECHECK
     gave_up = true;
#endif
     lock()
  od;
  waiting[my_line]--;
  d_step {
    found = found && !gave_up; gave_up = false;
    require(first_cancel_wins, !(found && _pid == 2 && nothing_at_cancel))
  }
  announce();
#ifndef NEXT_IS_NOT_WOKEN
  d_step { notify_first_line() }
#endif
}

inline wait_unless_ready() {
  lock();
  ready();
  if
  :: found
  :: else -> await()
  fi
}

inline take() { /* in stream/port.go */
  d_step {
    at = load(HEAD) + withheld; cells = load(header(at));
    require(whole_and_in_order, load(last_cell(at, cells)) == message_at[at % RING] && message_at[at % RING] > 0);
    message_at[at % RING] = 0; delivered++
  }
#ifdef ROOM_BEFORE_CLEARING
  d_step { store_seq_cst(HEAD, at + cells) }
#endif
#ifndef HEADER_NOT_CLEARED
  d_step { store(header(at), 0) }
#endif
  d_step {
    if
#ifdef KEEPS_THE_ROOM
    :: withheld + cells > RING ->
#else
    :: withheld + cells > SLACK ->
#endif
       store_seq_cst(HEAD, at + cells); withheld = 0
    :: else -> withheld = withheld + cells
    fi;
    cells_received = at + cells; at = 0; cells = 0
  }
}

active [2] proctype goroutine() {
  bool found, gave_up;
  byte at, cells;
  do
#ifndef SECOND_WAITER
  :: _pid == 3 -> goto gone
  :: _pid == 2 ->
#else
  ::
#endif
     wait_unless_ready();
     if
     :: !found -> break
#ifdef FEED
     :: found && _pid == 2 ->
        if
        :: closing || accepted == 3 -> break
        :: else
        fi;
#ifdef TAIL_BEFORE_COPY
        d_step { accepted++; store_seq_cst(TAIL, accepted) }
        d_step { store((accepted - 1) % RING, accepted) }
#else
        d_step { store(accepted % RING, accepted + 1) }
        d_step { accepted++; store_seq_cst(TAIL, accepted) }
#endif
        unlock()
     :: found && _pid == 3 ->
        d_step { require(all_is_delivered, load(TAIL) != load(HEAD) || delivered == accepted) }
        break
#else
     :: found ->
        if
        :: d_step { ring_says_go(0) -> skip }
           take()
        :: d_step { !ring_says_go(0) -> require(all_is_delivered, delivered == accepted); detached = true }
           break
        fi;
        if
        :: _pid == 3 -> break /* it wants one message, so the other must be woken for the next */
        :: else -> unlock()
        fi
#endif
     fi
  od;
  skip; /* Spin cannot jump into a d_step */
  unlock();
gone: skip
}

#ifdef FEED
#define could_go_on(goroutine) (!open || memory[TAIL] - memory[HEAD] < (goroutine == 0 -> RING : 1))
#else
#define could_go_on(goroutine) (vacated || memory[header(memory[HEAD] + withheld)] != 0)
#endif

#ifdef CLOSES
/* Close, and then detachLater. It has no stores of its own to buffer. */
active proctype closer() {
  if
  :: d_step { !locked -> locked = true; closing = true; open = false }
     d_step {
#ifdef FREES_WITH_CALLS_INSIDE
       detached = true;
#else
       detached = vacated;
#endif
       notify_first_line();
       locked = false
     }
#ifndef NO_DETACH_LATER
     d_step { !locked && vacated -> detached = true }
#endif
  :: skip
  fi
}
#endif

#ifdef CANCELS
active proctype context() {
  if
  :: d_step { canceled = true; nothing_at_cancel = open && calls == 0 && !could_go_on(0) }
  :: skip
  fi
}
#endif

active proctype judge() {
  do
#ifdef STORE_BUFFERS
  :: drains(0) :: drains(1) :: drains(2) :: drains(3)
#endif
  :: timeout -> break
  od;
  require(no_lost_wakeup, !(asleep[0] && could_go_on(0)) && !(asleep[1] && could_go_on(1)));
  require(memory_is_freed, !closing || detached)
}
