/* locks/phaser.go: a Phaser with a hook and two parties, a third that registers at any time, and one
 * ForceTermination. Each arrives, waits with or without a limit, and then deregisters.
 *
 * An atomic block is one hold of the Phaser's mutex. Each #ifdef seeds a bug. */
mtype = {
  no_lost_wakeup,    /* when all is at rest, nobody sleeps: every party arrives or leaves */
  waits_for_all,     /* a phase ends by termination, or with all the parties that its hook was told of */
  termination_stands /* no phase follows it */
}
#include "require.pml"

#define ROUNDS 5

byte phase, parties = 2, arrived;
bool terminated, advancing;
bool forced; /* only the properties depend on it */

#include "rounds.pml"

inline arrive(deregisters) { /* in locks/phaser.go */
  atomic {
    p = phase;
    if
    :: terminated
    :: else -> parties = parties - deregisters; arrived = arrived + !deregisters;
      last = arrived == parties; advancing = last; told = (last -> parties : 0)
    fi
  };
  if
  :: last -> advance()
  :: else
  fi
}

/* The part after the hook, which may ask for termination. */
inline advance() { /* in locks/phaser.go */
  atomic {
    advancing = false;
    if
#ifndef FORGETS_TERMINATION
    :: terminated -> last = false
    :: else ->
#else
    :: true ->
#endif
      require(waits_for_all, parties == told && arrived == told);
      if :: terminated = true :: terminated = false; arrived = 0 fi;
      call(phase); phase++
    fi;
    told = 0;
    require(termination_stands, terminated || !forced)
  };
  if
  :: last -> last = false; wake()
  :: else
  fi
}

inline AwaitAdvance() { /* in locks/phaser.go */
  if
  :: !terminated && phase == p ->
    atomic { join(p); waits = !opened[p] };
    do
    :: waits -> Await(p);
      atomic {
        if :: gave_up -> withdraw(p); waits = !gave_up; limited = false :: else -> waits = false fi
      }
    :: else -> break
    od
  :: else
  fi
}

inline Register() { /* in locks/phaser.go */
  do
#ifdef REGISTERS_DURING_HOOK
  :: atomic { !terminated -> parties++ }; break
#else
  :: atomic { !terminated && !advancing -> parties++ }; break
  :: atomic { !terminated && advancing -> p = phase };
    atomic { join(p); waits = !opened[p] };
    if :: waits -> waits = false; Await(p) :: else fi
#endif
  :: terminated -> break
  od
}

active [3] proctype party() {
  byte p, told, waking;
  bool last, limited, waits, gave_up;
  if
  :: _pid == 2 -> Register()
  :: else
  fi;
  arrive(false);
  limited = _pid == 0;
  do
  :: AwaitAdvance();
    if
    :: atomic { gave_up -> gave_up = false; limited = false }
    :: else -> break
    fi
  od;
  require(waits_for_all, terminated || phase > p);
  arrive(true);
  p = 0
}

active proctype terminator() {
  byte p, waking;
  if
  :: atomic { !terminated -> p = phase; terminated = true; forced = true; call(p) };
#ifndef TERMINATES_SILENTLY
    wake();
#endif
    p = 0
  :: skip
  fi
}

active proctype at_rest() {
  do
  :: timeout -> require(no_lost_wakeup, asleep == 0)
  od
}
