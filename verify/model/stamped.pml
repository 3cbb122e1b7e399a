/* The state word of locks/stamped_lock.go, with room for two readers so that a third spills. Three
 * threads each get a stamp of any kind, convert it at will, and may keep a lock for good. The first
 * may begin again once.
 *
 * queue.pml shows that a wakeFirst reaches whoever can proceed, so here it wakes all who wait. An
 * atomic block is one access to the state, or one hold of spillMu. Each #ifdef seeds a bug. */
mtype = {
  no_lost_wakeup, /* when all is at rest, nobody waits for a lock that is to be had */
  excludes,       /* a writer is alone */
  never_torn      /* a read that was validated saw no write in part */
}
#include "require.pml"

#define READERS 3 /* the mask */
#define FULL    2
#define WRITING 4
#define me      (1 << _pid)

#define version(word) (word & ~READERS)
#define is_free       ((state & (WRITING | READERS)) == 0)

byte state, spilled;
byte waiting_writers, waiting_readers; /* sets of threads */
bool x, y;                             /* the data; a writer flips one and then the other */
byte writers_in, readers_in;           /* only the properties depend on these */

inline wakeFirst() {
  atomic { waiting_writers = 0; waiting_readers = 0 }
}

inline enter_as(count) {
  count++;
  require(excludes, writers_in == 0 || writers_in == 1 && readers_in == 0)
}

/* It sets done unless the state is no longer the one seen. */
inline addReader() { /* in locks/stamped_lock.go */
  atomic {
#ifdef SPILLS_BLINDLY
    done = state == seen || (seen & READERS) == FULL;
#else
    done = state == seen;
#endif
    if
    :: done && (seen & READERS) == FULL -> spilled++; enter_as(readers_in)
    :: done && (seen & READERS) != FULL -> state++; enter_as(readers_in)
    :: else
    fi;
    seen = 0
  }
}

/* Only the round of endRead's loop that succeeds has any effect. */
inline dropReader() { /* in locks/stamped_lock.go */
  atomic {
    readers_in--;
    if
    :: (state & READERS) == FULL && spilled > 0 -> spilled--
    :: else -> state--; done = (state & READERS) == 0
    fi
  };
  if
  :: done -> done = false; wakeFirst()
  :: else
  fi
}

inline endWrite(readers) { /* in locks/stamped_lock.go */
  atomic { writers_in--; readers_in = readers_in + readers; state = state + WRITING + readers; stamp = version(state) }
}

active [3] proctype thread() {
  byte seen, stamp;
  bool done, seen_x, torn, again = _pid == 0;

unlocked:
  if
  :: goto lock
  :: goto rlock
  :: atomic { !(state & WRITING) -> stamp = version(state) };
    seen_x = x;
    atomic { torn = seen_x != y; seen_x = false };
    atomic {
#ifdef VALID_UNTIL_UNLOCK
      require(never_torn, !torn || (version(state) & ~WRITING) != stamp);
#else
      require(never_torn, !torn || version(state) != stamp);
#endif
      torn = false
    };
    goto optimistic
  fi;

lock:
  if
  :: atomic { is_free -> state = state + WRITING; enter_as(writers_in) }; goto writing
  :: atomic { !is_free -> waiting_writers = waiting_writers | me }; !(waiting_writers & me); goto lock
  fi;

rlock:
  if
  :: atomic { !(state & WRITING) -> seen = state; stamp = version(state) }; addReader();
    if :: atomic { done -> done = false }; goto reading :: else -> goto rlock fi
  :: atomic { state & WRITING -> waiting_readers = waiting_readers | me }; !(waiting_readers & me); goto rlock
  fi;

writing:
  atomic { x = !x; stamp = 0 };
  y = !y;
  if
  :: endWrite(0); wakeFirst(); goto finished
  :: endWrite(1);
#ifndef DOWNGRADES_SILENTLY
    wakeFirst();
#endif
    goto downgraded
  :: goto kept
  fi;

reading:
  if
#ifdef UPGRADES_IN_COMPANY
  :: atomic { state = version(state) + WRITING; readers_in--; enter_as(writers_in) }; goto writing
#else
  :: atomic { state == stamp + 1 -> state = stamp + WRITING; readers_in--; enter_as(writers_in) }; goto writing
#endif
  :: skip
  fi;
downgraded:
  stamp = 0;
  if
  :: dropReader(); goto finished
  :: goto kept
  fi;

optimistic:
  if
  :: atomic { state == stamp -> state = state + WRITING; enter_as(writers_in) }; goto writing
  :: atomic { version(state) == stamp -> seen = state }; addReader();
    if :: atomic { done -> done = false }; goto reading :: else -> goto optimistic fi
  :: skip
  fi;

finished:
  stamp = 0;
  if
  :: atomic { again -> again = false }; goto unlocked
  :: skip
  fi;
kept:
  again = false
}

active proctype at_rest() {
  do
  :: timeout ->
    require(no_lost_wakeup, (waiting_writers == 0 || writers_in + readers_in > 0) && (waiting_readers == 0 || writers_in > 0))
  od
}
