package locks

import (
	"runtime"
	"time"
)

// A spin is four tries, with twice as many idle steps before each: a few microseconds in all.
const (
	firstIdleSteps = 200
	lastIdleSteps  = 1600
	longestSpin    = 5 * time.Microsecond
)

var multicore = runtime.NumCPU() > 1

// spin outwaits a short critical section on another core, which is far cheaper than a sleep. It
// leaves the state alone between tries, so that a holder who is busy with it keeps the cache line.
// left is the time that the caller has, or zero for no limit.
func (q *waitQueue) spin(r request, left time.Duration) bool {
	if !r.spins || !multicore || 0 < left && left < longestSpin {
		return false
	}
	for steps := firstIdleSteps; steps <= lastIdleSteps; steps *= 2 {
		idle(steps)
		if r.tryAcquire(r.amount, q.hasWaiters()) {
			return true
		}
	}
	return false
}

// idle stands in for the pause instruction, which Go does not offer.
//
//go:noinline
func idle(steps int) {
	var x uint64
	for i := range steps {
		x = x*3 + uint64(i)
	}
	runtime.KeepAlive(x)
}
