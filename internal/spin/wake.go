package spin

import (
	"runtime"
	"sync/atomic"
	"time"
)

// wakePatience is about what it takes to wake a C thread and be woken by it.
const wakePatience = 30 * time.Microsecond

// The rounds bound a poll where the clock stands still: in a synctest bubble, and between Windows' ticks.
const maxRounds, looksPerRound, stepsPerLook = 256, 32, 32

// Waiters is the polling policy of goroutines that wait for a C thread.
type Waiters struct {
	present atomic.Int32 // how many are in Poll; one that came alone may use record
	crowded atomic.Bool  // whether any has had company since the last that came alone
	record  record       // spares complete-sparse half of its CPU time
}

// Poll reports whether ready came true soon.
//
// A waiter that has company, or follows one that had, lets the others make their requests and then looks
// once (complete-64). On one P every waiter yields, or company would never get to show itself (complete-64
// with one P). A waiter that is alone polls and keeps its P, which a C thread does not need (complete-1).
func (w *Waiters) Poll(ready func() bool) bool {
	if runtime.NumCPU() == 1 {
		return false
	}
	alone := w.present.Add(1) == 1
	defer w.present.Add(-1)
	if w.crowded.Load() == alone {
		w.crowded.Store(!alone)
		alone = false
	}
	if !alone || !Parallel() {
		runtime.Gosched()
	}
	if !alone || !w.record.worthTrying() {
		return ready()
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
