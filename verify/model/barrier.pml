/* locks/cyclic_barrier.go: a barrier for two with an action, three threads that wait once each, with
 * or without a limit, and one Reset. The action may panic.
 *
 *   -DTHREE_PARTIES  a barrier for all three, so that one waits on while another gives up
 *
 * An atomic block is one hold of the barrier's mutex. Each other #ifdef seeds a bug. */
mtype = {
  no_lost_wakeup, /* when all is at rest, whoever sleeps is a party of the round that is filling */
  all_or_none,    /* the parties of a round all pass or all fail */
  passes_in_turn  /* one who passes was in a full round, whose action has ended */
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
bool acted[ROUNDS], one_passed[ROUNDS], one_failed[ROUNDS]; /* only the properties depend on these */

#define is_over(round)    (state[round] >= TRIPPED)
#define is_filling(round) (round == current && state[round] == FILLING && arrived[round] < PARTIES)
#include "rounds.pml"

inline endRound(outcome) { /* in locks/cyclic_barrier.go */
  state[current] = outcome;
  current = current + (outcome == TRIPPED || reset_asked[current])
}

inline trip() { /* in locks/cyclic_barrier.go */
  if
  :: acted[r] = true; atomic { endRound(TRIPPED); passes = true }
  :: atomic { endRound(BROKEN) }
  fi;
  open(r)
}

inline giveUp() { /* in locks/cyclic_barrier.go */
  atomic {
#ifdef BREAKS_TOO_LATE
    broke = true;
#else
    broke = state[r] == FILLING;
#endif
    state[r] = (broke -> BROKEN : state[r]); gave_up = false
  }
}

inline awaitOthers() { /* in locks/cyclic_barrier.go */
  do
  :: await(r, limited);
    if
    :: gave_up -> giveUp();
      if
      :: broke ->
#ifndef BREAKS_SILENTLY
        open(r);
#endif
        break
      :: else -> limited = false
      fi
    :: else ->
#ifdef READS_CURRENT_ROUND
      passes = state[current] != BROKEN;
#else
      passes = state[r] != BROKEN;
#endif
      break
    fi
  od
}

active [3] proctype party() {
  byte r, waking;
  bool limited, gave_up, broke, passes;
  do
  :: atomic { state[current] == BROKEN -> r = current }; break
  :: atomic { state[current] == ACTING -> r = current }; await(r, limited)
  :: atomic { state[current] == FILLING && arrived[current] == PARTIES - 1 -> r = current; arrived[r]++; state[r] = ACTING };
    trip(); break
  :: atomic {
      state[current] == FILLING && arrived[current] < PARTIES - 1 -> r = current; arrived[r]++;
      if :: limited = true :: skip fi
    };
    awaitOthers(); break
  :: atomic { state[current] == FILLING -> r = current; state[r] = BROKEN }; /* not admitted */
    open(r); break
  od;
  atomic {
    one_passed[r] = one_passed[r] || passes; one_failed[r] = one_failed[r] || !passes;
    require(all_or_none, !one_passed[r] || !one_failed[r]);
    require(passes_in_turn, !passes || arrived[r] == PARTIES && acted[r]);
    r = 0; limited = false; broke = false; passes = false
  }
}

active proctype resetter() {
  byte r, waking;
  if
#ifdef RESET_IGNORES_ACTION
  :: atomic { state[current] == ACTING -> current++ }
#else
  :: atomic { state[current] == ACTING -> reset_asked[current] = true }
#endif
  :: atomic { state[current] == FILLING -> r = current; state[r] = BROKEN; current++ }; open(r)
  :: atomic { state[current] == BROKEN -> current++ }
  :: skip
  fi
}

active proctype at_rest() {
  do
  :: timeout -> require(no_lost_wakeup, all_rightly_asleep(is_filling))
  od
}
