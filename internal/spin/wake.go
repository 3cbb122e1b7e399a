package spin

import (
	"runtime"
	"sync/atomic"
	"time"
)

// wakePatience is about what it takes to wake a C thread and be woken by it.
const wakePatience = 30 * time.Microsecond

// A Dispatcher is the polling policy of the one goroutine that hands C's results to their waiters.
type Dispatcher struct{ record record }

// Poll reports whether ready came true soon. It lets other goroutines run meanwhile.
func (d *Dispatcher) Poll(ready func() bool) bool {
	if runtime.NumCPU() == 1 || !d.record.worthTrying() {
		return false
	}
	start := time.Now()
	for round := 0; round < maxRounds && time.Since(start) < wakePatience; round++ {
		if ready() {
			return d.record.note(true)
		}
		runtime.Gosched()
	}
	return d.record.note(false)
}

// Waiters is the polling policy of goroutines that wait for a C thread. At most one polls at a time.
type Waiters struct {
	polling atomic.Bool // guards record
	record  record
}

// The rounds bound a poll where the clock stands still: in a synctest bubble, and between Windows' ticks.
const maxRounds, looksPerRound, stepsPerLook = 256, 32, 32

// Poll reports whether ready came true soon. It keeps the P meanwhile, which a C thread does not need.
func (w *Waiters) Poll(ready func() bool) bool {
	if runtime.NumCPU() == 1 || w.polling.Load() || w.polling.Swap(true) {
		return false
	}
	defer w.polling.Store(false)
	if !w.record.worthTrying() {
		return false
	}
	start := time.Now()
	for round := 0; round < maxRounds && time.Since(start) < wakePatience; round++ {
		for range looksPerRound {
			if ready() {
				return w.record.note(true)
			}
			Idle(stepsPerLook)
		}
	}
	return w.record.note(false)
}
