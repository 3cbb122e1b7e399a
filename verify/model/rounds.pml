/* What barrier.pml and phaser.pml share: an opening of locks/opening.go for each round, and three threads
 * that wait at them. A line is a set here. The includer defines ROUNDS. */
#define me (1 << _pid)

byte lined[ROUNDS], woken, passed_over; /* sets of threads */
byte watched, canceled;                 /* those whose context a waker looks at; whose context has ended */
bool opened[ROUNDS];
byte asleep; /* the threads in Await; only the properties depend on it */
byte waits_for[3];

/* The next three are each one hold of the opening's mutex, within the caller's atomic step. */
inline call(round) { /* in locks/opening.go */
  opened[round] = true;
  passed_over = passed_over | lined[round] & watched & canceled;
  waking = lined[round] & ~passed_over; lined[round] = 0
}

inline join(round) { /* in locks/opening.go */
  lined[round] = (opened[round] -> 0 : lined[round] | me)
}

inline withdraw(round) { /* in locks/opening.go */
  gave_up = ((lined[round] | passed_over) & me) != 0;
  lined[round] = lined[round] & ~me; passed_over = passed_over & ~me
}

inline wake() { /* in locks/line.go */
  atomic { woken = woken | waking; waking = 0 }
}

/* If the caller is limited, it may end with gave_up set. */
inline Await(round) { /* in internal/waiter/waiter.go */
  atomic { asleep = asleep | me; waits_for[_pid] = round };
  atomic {
    if
    :: woken & me -> woken = woken & ~me
    :: limited -> gave_up = true
    fi;
    asleep = asleep & ~me; waits_for[_pid] = 0
  }
}

#define rightly_asleep(thread, may_wait) (!(asleep & (1 << thread)) || may_wait(waits_for[thread]))
#define all_rightly_asleep(may_wait) \
  (rightly_asleep(0, may_wait) && rightly_asleep(1, may_wait) && rightly_asleep(2, may_wait))
