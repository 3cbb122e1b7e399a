package spin

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"time"
)

// Each rule in this file names the row of the benchmark that is at least a fifth worse without it.

// look polls for about what it costs either side to sleep and be woken (call-1). It counts steps, since
// the clock stands still in a synctest bubble.
func look(ready func() bool) bool {
	const patience, stepsBetween = 70_000, 32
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
	record  record // the CPU time of call-sparse doubles without this and wasIdle; Host has only this
	wasIdle bool   // the last sleep was so long that no poll would have saved it (call-sparse)
	readied bool   // a goroutine that has not been offered to other Ps
}

const longSleep = 200 * time.Microsecond

// Sleep calls sleep, and notes how long it took.
func (s *Server) Sleep(sleep func()) {
	start := time.Now()
	sleep()
	s.wasIdle = time.Since(start) > longSleep
}

// Readied notes that the thread has woken a goroutine.
func (s *Server) Readied() { s.readied = true }

// Poll reports whether ready came true soon.
func (s *Server) Poll(ready func() bool) bool {
	readied := s.readied
	s.readied = false
	if s.wasIdle || !Parallel() || !s.record.worthTrying() {
		return false
	}
	// Go keeps the goroutine that was woken last for the waker's own P, and other Ps sleep before they take
	// it. A new goroutine takes that place, so that the caller can run while the thread polls (call-8-busy).
	if readied {
		go func() {}()
	}
	return s.record.note(look(ready))
}

// Callers is the polling policy of those who wait for an executor. One polls only if there is a P for
// it, beside the thread's and those of the callers that poll or have been woken. So none keeps another
// from its result, and in a crowd they take turns (call-8-least-served).
type Callers struct {
	needP     atomic.Int32 // callers that poll, or have been woken and have yet to run
	spareP    atomic.Int32 // all but the thread's, when last asked
	record    sharedRecord // the CPU time of call-8-long
	yieldSkip atomic.Int64 // the chances that Gather lets pass; lost updates are harmless
}

// Woken adds to the number of callers that have been woken and have yet to run.
func (c *Callers) Woken(change int) { c.needP.Add(int32(change)) }

// Poll reports whether ready came true soon.
func (c *Callers) Poll(ready func() bool) bool {
	if !Parallel() {
		return false
	}
	if c.spareP.Load() == 0 || rand.Uint32()%1024 == 0 { // asking takes the scheduler's lock
		c.spareP.Store(int32(min(runtime.GOMAXPROCS(0), runtime.NumCPU()) - 1))
	}
	if c.needP.Load() >= c.spareP.Load() || !c.record.worthTrying() {
		return false
	}
	c.needP.Add(1)
	succeeded := look(ready)
	c.needP.Add(-1)
	return c.record.note(succeeded)
}

const (
	maxYields    = 8
	slowYield    = 3 * time.Millisecond // someone has used up a time slice
	yieldPerCall = 2 * time.Microsecond // what a slow yield may add to each call, on average
)

// Gather is for a goroutine that is about to wake the thread. With one P, Go would switch to the thread
// and back for every call while the other callers starve, so they are let in first
// (call-8 and call-256, with one P). A yield lets busy strangers in too, and is then not tried for a long
// time (call-8-beside-work, with one P).
func (c *Callers) Gather() {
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
		if took := time.Since(start); took > slowYield {
			c.yieldSkip.Store(int64(min(took, time.Second) / yieldPerCall))
			return
		}
		if c.needP.Load() <= 0 {
			return
		}
	}
}
