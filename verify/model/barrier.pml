/* locks/cyclic_barrier.go: a barrier for two with an action, three threads that wait once each, with
 * or without a limit, and one Reset. The action may panic, and the first thread's context may end.
 *
 *   -DTHREE_PARTIES  a barrier for all three, so that one waits on while another gives up
 *
 * An atomic block is one hold of the barrier's mutex. Each other #ifdef seeds a bug. */
mtype = {
  no_lost_wakeup, /* when all is at rest, whoever sleeps is a party of the round that is filling */
  all_or_none,    /* the parties of a round all pass or all fail */
  passes_in_turn, /* one who passes was in a full round, whose action has ended */
  cancel_wins     /* one whose context ended before its round was full does not pass */
}
#include "require.pml"

#ifdef THREE_PARTIES
#define PARTIES 3
#else
#define PARTIES 2
#endif
#define ROUNDS 3

#define FILLING 0
#define ACTING  1
#define TRIPPED 2
#define BROKEN  3

byte current, state[ROUNDS], arrived[ROUNDS];
bool reset_asked[ROUNDS];

/* Only the properties depend on these. */
bool acted[ROUNDS], one_passed[ROUNDS], one_failed[ROUNDS];
byte in_full_round, canceled_first; /* sets of threads */

#define is_filling(round) (round == current && state[round] == FILLING && arrived[round] < PARTIES)
#include "rounds.pml"

inline endRound(outcome) { /* in locks/cyclic_barrier.go */
  state[current] = outcome; call(current);
  current = current + (outcome == TRIPPED || reset_asked[current])
}

inline trip() { /* in locks/cyclic_barrier.go */
  if
  :: acted[r] = true; atomic { endRound(TRIPPED); passes = true }
  :: atomic { endRound(BROKEN) }
  fi;
  wake()
}

#ifdef COMMITS_BLINDLY
#define may_commit true
#else
#define may_commit !(lined[current] & watched & canceled)
#endif

inline commit() { /* in locks/opening.go */
#ifndef COMMIT_KEEPS_WATCHING
  watched = watched & ~lined[r];
#endif
  in_full_round = in_full_round | (lined[r] | me) & 1
}

inline breakUp(caller_gave_up) { /* in locks/cyclic_barrier.go */
  watched = (caller_gave_up -> watched & ~lined[r] : watched);
  state[r] = BROKEN; call(r)
}

inline giveUp() { /* in locks/cyclic_barrier.go */
  atomic {
    if
#ifndef BREAKS_TOO_LATE
    :: state[r] == ACTING -> gave_up = false
#endif
    :: else -> withdraw(r)
    fi;
    if
    :: gave_up && state[r] == FILLING -> breakUp(true)
    :: else
    fi
  };
#ifndef BREAKS_SILENTLY
  wake()
#endif
}

inline awaitOthers() { /* in locks/cyclic_barrier.go */
  Await(r);
  if
  :: gave_up -> giveUp(); if :: !gave_up -> limited = false; Await(r) :: else fi
  :: else
  fi;
#ifdef READS_CURRENT_ROUND
  passes = !gave_up && state[current] != BROKEN
#else
  passes = !gave_up && state[r] != BROKEN
#endif
}

#define admitted (state[current] == FILLING && !(canceled & me))

active [3] proctype party() {
  byte r, waking;
  bool limited, gave_up, passes;
  do
  :: atomic { state[current] == BROKEN -> r = current }; break
  :: atomic { state[current] == ACTING -> r = current; join(r) }; Await(r)
  :: atomic { admitted && arrived[current] == PARTIES - 1 && may_commit -> r = current; commit(); arrived[r]++; state[r] = ACTING };
    trip(); break
  :: atomic {
      admitted && arrived[current] < PARTIES - 1 -> r = current; arrived[r]++; join(r);
      if :: limited = true; watched = watched | me & 1 :: _pid != 0 fi
    };
    awaitOthers(); break
  :: atomic { state[current] == FILLING -> r = current; if :: breakUp(true) :: breakUp(false) fi }; /* not admitted; commit refuses */
    wake(); break
  od;
  atomic {
    one_passed[r] = one_passed[r] || passes; one_failed[r] = one_failed[r] || !passes;
    require(all_or_none, !one_passed[r] || !one_failed[r]);
    require(passes_in_turn, !passes || arrived[r] == PARTIES && acted[r]);
    require(cancel_wins, !passes || !(canceled_first & me));
    r = 0; limited = false; gave_up = false; passes = false
  }
}

active proctype canceller() {
  atomic { canceled = 1; canceled_first = 1 & ~in_full_round }
}

active proctype resetter() {
  byte r, waking;
  if
#ifdef RESET_IGNORES_ACTION
  :: atomic { state[current] == ACTING -> current++ }
#else
  :: atomic { state[current] == ACTING -> reset_asked[current] = true }
#endif
  :: atomic { state[current] == FILLING -> r = current; breakUp(false); current++ }; wake()
  :: atomic { state[current] == BROKEN -> current++ }
  :: skip
  fi
}

active proctype at_rest() {
  do
  :: timeout -> require(no_lost_wakeup, all_rightly_asleep(is_filling))
  od
}
