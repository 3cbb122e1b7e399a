/* What barrier.pml and phaser.pml share: a stack of locks/waiter_stack.go for each round, and three
 * threads that wait on them. A stack is a set here, and one who gives up leaves it in one step.
 *
 * A wake-up that comes late leaves a permit, and so ends a later sleep for no reason. The includer
 * defines ROUNDS and is_over(round). */
#define me (1 << _pid)

byte stacked[ROUNDS], permits; /* sets of threads */
bool opened[ROUNDS];
byte asleep; /* the threads in Sleep; only the properties depend on it */
byte waits_for[3];

inline open(round) { /* in locks/waiter_stack.go */
  atomic { opened[round] = true; waking = stacked[round]; stacked[round] = 0 };
  atomic { permits = permits | waking; waking = 0 }
}

/* With a limit, it may end with gave_up set. */
inline await(round, limited) { /* in locks/waiter_stack.go */
  stacked[round] = (opened[round] -> 0 : stacked[round] | me);
  do
  :: is_over(round) -> break
  :: atomic { !is_over(round) -> asleep = asleep | me; waits_for[_pid] = round };
    atomic {
      if
      :: permits & me -> permits = permits & ~me
      :: limited -> gave_up = !is_over(round)
      fi;
      asleep = asleep & ~me; waits_for[_pid] = 0
    };
    if
    :: atomic { gave_up -> stacked[round] = stacked[round] & ~me }; break
    :: else
    fi
  od
}

#define rightly_asleep(thread, may_wait) (!(asleep & (1 << thread)) || may_wait(waits_for[thread]))
#define all_rightly_asleep(may_wait) \
  (rightly_asleep(0, may_wait) && rightly_asleep(1, may_wait) && rightly_asleep(2, may_wait))
