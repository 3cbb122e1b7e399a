package spin

import (
	"sync/atomic"
	"time"
)

// A spin is a few tries, with twice as many idle steps before each. It lasts about as long as the sleep
// that it may save costs: two microseconds for a goroutine, and eight for an OS thread.
const (
	firstIdleSteps     = 200
	goroutineIdleSteps = 1600
	threadIdleSteps    = 6400
	longestSpin        = 20 * time.Microsecond

	// Cores that collide again within this many transfers of the lock's cache line spend their time passing
	// it to and fro. They get more done if one stays out for as long as a whole spin.
	tooFewTransfers = 10
)

// A Backoff is what the users of one lock have learnt about spinning for it. The zero value spins.
type Backoff struct {
	record sharedRecord // of plain goroutines' spins
	wonAt  atomic.Int64 // when a spin last succeeded
}

var epoch = time.Now()

// Outwait outwaits a short critical section on another core, and reports whether try succeeded. It leaves
// state alone between tries, so that a holder who is busy with it keeps the cache line. left is the
// time that the caller has, or zero for no limit.
//
// A plain goroutine, unlike a bound one, may be waiting for one that needs its CPU, and its sleep is cheap.
// So it stops spinning while that does not pay.
func (b *Backoff) Outwait(state *atomic.Int64, bound bool, left time.Duration, try func() bool) bool {
	if !bound && !b.record.worthTrying() {
		return false
	}
	if 0 < left && left < longestSpin || !Parallel() {
		return false
	}
	if bound {
		return b.spin(state, threadIdleSteps, try)
	}
	return b.record.note(b.spin(state, goroutineIdleSteps, try))
}

func (b *Backoff) spin(state *atomic.Int64, lastSteps int, try func() bool) bool {
	if sinceWin := time.Since(epoch) - time.Duration(b.wonAt.Load()); sinceWin < longestSpin && sinceWin < tooFewTransfers*transferTime(state) {
		Idle(2 * lastSteps)
	}
	return tryBetweenIdles(lastSteps, func() bool {
		now := time.Since(epoch) // read here, so as not to lengthen the critical section
		won := try()
		if won {
			b.wonAt.Store(int64(now))
		}
		return won
	})
}

// transferTime times a load of a word that another core is busy with. Between cores of one machine that
// varies tenfold, and a thread can be moved at any time.
func transferTime(state *atomic.Int64) time.Duration {
	before := time.Since(epoch)
	start := time.Since(epoch)
	state.Load()
	return time.Since(epoch) - start - (start - before)
}

func tryBetweenIdles(lastSteps int, try func() bool) bool {
	for steps := firstIdleSteps; steps <= lastSteps; steps *= 2 {
		if Idle(steps); try() {
			return true
		}
	}
	return false
}

// AfterLostRace follows a compare-and-swap that another core got ahead of. A retry at once would take the
// cache line from that core while it still needs it.
func AfterLostRace() { Idle(goroutineIdleSteps) }
