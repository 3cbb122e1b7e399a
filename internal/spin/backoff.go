package spin

import (
	"sync/atomic"
	"time"
)

// A spin is four tries, with twice as many idle steps before each: a few microseconds in all.
const (
	firstIdleSteps = 200
	lastIdleSteps  = 1600
	longestSpin    = 5 * time.Microsecond
	maxPenalty     = 255 // where spinning never pays, one wait in 256 still tries it
)

// A Backoff lets the users of one lock spin for as long as that has been paying off. It does not when
// holders keep the lock for long, or when the one that could free it is waiting for the spinner's own
// CPU. The zero value spins. Lost updates are harmless.
type Backoff struct {
	skip, penalty atomic.Int32 // after a failed spin, skip chances pass before the next
}

// Outwait outwaits a short critical section on another core, which is far cheaper than a sleep, and
// reports whether try succeeded. It leaves the lock alone between tries, so that a holder who is busy
// with it keeps the cache line. left is the time that the caller has, or zero for no limit.
func (b *Backoff) Outwait(left time.Duration, try func() bool) bool {
	if skip := b.skip.Load(); skip > 0 {
		b.skip.Store(skip - 1)
		return false
	}
	if 0 < left && left < longestSpin || !Parallel() {
		return false
	}
	for steps := firstIdleSteps; steps <= lastIdleSteps; steps *= 2 {
		Idle(steps)
		if try() {
			if penalty := b.penalty.Load(); penalty > 0 {
				b.penalty.Store(penalty / 2)
			}
			return true
		}
	}
	penalty := b.penalty.Load()
	b.skip.Store(penalty)
	b.penalty.Store((2*penalty + 1) & maxPenalty)
	return false
}
