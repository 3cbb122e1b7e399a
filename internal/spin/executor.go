package spin

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"time"
)

// An executor's polls are counted in steps, since the clock stands still in a synctest bubble.
const (
	sleepPatience = 70_000  // about what it costs either side to sleep and be woken
	wakerPatience = 200_000 // long enough for a caller that slept to wake up and call again

	// Each look takes the queue's cache line from the callers. Unless one is polling for an answer, it
	// is better to let a batch form.
	stepsPerLazyLook = 1024
)

func look(patience, stepsBetween int, ready func() bool) bool {
	for range patience / stepsBetween {
		Idle(stepsBetween)
		if ready() {
			return true
		}
	}
	return false
}

// A Server is the polling policy of an executor's thread, which waits for calls.
type Server struct {
	record      record
	paying      bool // the last poll succeeded
	wasIdle     bool // the last sleep was so long that no poll would have saved it
	callerSlept bool // the last one to be answered
	readied     bool // a goroutine that has not been offered to other Ps

	// debt is how much longer the thread has polled for sleeping callers than their calls were worth. Such
	// polls can succeed and still lose, as when the kernel has put the caller on the thread's own core.
	debt time.Duration
}

const (
	longSleep   = 200 * time.Microsecond
	worthOfCall = 10 * time.Microsecond
	maxDebt     = 150 * time.Microsecond
)

// Sleep calls sleep, and notes how long it took.
func (s *Server) Sleep(sleep func()) {
	start := time.Now()
	sleep()
	s.wasIdle = time.Since(start) > longSleep
}

// Answered notes whether the caller of a call that has ended was asleep.
func (s *Server) Answered(slept bool) {
	s.callerSlept = slept
	s.debt = max(s.debt-worthOfCall, -maxDebt)
}

// Readied notes that the thread has woken a goroutine.
func (s *Server) Readied() {
	if s.readied = true; s.paying {
		s.offerReadied()
	}
}

// Go keeps the goroutine that was woken last for the waker's own P, and other Ps sleep before they take
// it. A new goroutine takes that place, so that the caller can run while the thread polls.
func (s *Server) offerReadied() {
	if s.readied {
		s.readied = false
		go func() {}()
	}
}

// Poll reports whether ready came true soon.
func (s *Server) Poll(ready func() bool) bool {
	if s.wasIdle || !Parallel() || !s.record.worthTrying() {
		s.paying, s.readied, s.debt = false, false, 0
		return false
	}
	s.offerReadied()
	if !s.callerSlept {
		s.paying = look(sleepPatience, stepsPerLook, ready)
		return s.record.note(s.paying)
	}
	start := time.Now()
	found := look(wakerPatience, stepsPerLazyLook, ready)
	s.debt += time.Since(start)
	if s.paying = found && s.debt < maxDebt; !s.paying {
		s.debt = 0
		s.record.note(false)
	} else if s.debt < -maxDebt/2 {
		s.record.note(true)
	}
	return found
}

// Callers is the polling policy of those who wait for an executor. One polls only if there is a P for
// it, beside the thread's and those of the callers that poll or have been woken. So none keeps another
// from its result, and in a crowd they take turns. Lost updates of the backoff are harmless.
type Callers struct {
	needP  atomic.Int32 // callers that poll, or have been woken and have yet to run
	spareP atomic.Int32 // all but the thread's, when last asked
	record sharedRecord

	yieldSkip, yieldPenalty atomic.Int64 // as in a sharedRecord, for Gather
}

// Woken adds to the number of callers that have been woken and have yet to run.
func (c *Callers) Woken(change int) { c.needP.Add(int32(change)) }

// MayPoll reports whether Poll is worth calling.
func (c *Callers) MayPoll() bool {
	if !Parallel() {
		return false
	}
	if c.spareP.Load() == 0 || rand.Uint32()%(32*callsPerRefresh) == 0 {
		c.spareP.Store(int32(min(runtime.GOMAXPROCS(0), runtime.NumCPU()) - 1))
	}
	return c.needP.Load() < c.spareP.Load() && c.record.worthTrying()
}

// Poll reports whether ready came true soon.
func (c *Callers) Poll(ready func() bool) bool {
	c.needP.Add(1)
	succeeded := look(sleepPatience, stepsPerLook, ready)
	c.needP.Add(-1)
	return c.record.note(succeeded)
}

const (
	maxYields       = 8
	maxYieldPenalty = 1023
	slowYield       = 3 * time.Millisecond // someone has used up a time slice
	yieldPerCall    = 2 * time.Microsecond // what a slow yield may add to each call, on average
)

// Gather is for a goroutine that is about to wake the thread. With one P, Go would switch to the thread
// and back for every call while the other callers starve, so they are let in first. joined reports
// whether any has made a call. A yield lets busy strangers in too, and is then not tried for a long time.
func (c *Callers) Gather(joined func() bool) {
	if !serial.Load() {
		return
	}
	if skip := c.yieldSkip.Load(); skip > 0 {
		c.yieldSkip.Store(skip - 1)
		return
	}
	start := time.Now()
	for range maxYields { // the scheduler comes back to a yielder before its own queue is empty
		runtime.Gosched()
		if c.needP.Load() <= 0 || time.Since(start) > slowYield {
			break
		}
	}
	penalty := min(2*c.yieldPenalty.Load()+1, maxYieldPenalty)
	if took := time.Since(start); joined() && took <= slowYield {
		penalty = 0
	} else if took > slowYield {
		penalty = int64(min(took, time.Second) / yieldPerCall)
	}
	c.yieldSkip.Store(penalty)
	c.yieldPenalty.Store(penalty)
}
