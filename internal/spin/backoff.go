package spin

import "time"

// A spin is a few tries, with twice as many idle steps before each. It lasts about as long as the sleep
// that it may save costs: two microseconds for a goroutine, and eight for an OS thread.
const (
	firstIdleSteps     = 100
	goroutineIdleSteps = 1600
	threadIdleSteps    = 6400
	longestSpin        = 20 * time.Microsecond
)

// Outwait outwaits a short critical section on another core, and reports whether try succeeded. It leaves
// the lock alone between tries, so that its holder keeps the cache line. left is the time that the caller
// has, or zero for no limit.
//
// The benchmark's row lock-8 needs the spin, and lock-8-long needs a bound thread's longer one. The row
// condition, on bound threads at GOMAXPROCS=1, needs it left out there.
func Outwait(bound bool, left time.Duration, try func() bool) bool {
	if 0 < left && left < longestSpin || !Parallel() {
		return false
	}
	lastSteps := goroutineIdleSteps
	if bound {
		lastSteps = threadIdleSteps
	}
	for steps := firstIdleSteps; steps <= lastSteps; steps *= 2 {
		if Idle(steps); try() {
			return true
		}
	}
	return false
}

// AfterLostRace follows a compare-and-swap that another core got ahead of. A retry at once would take the
// cache line from that core while it still needs it, as in the benchmark's row read-8.
func AfterLostRace() { Idle(goroutineIdleSteps) }
