package locks

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/waiter"
)

// A Semaphore counts permits, which acquires take and releases add. They have nothing to do with the
// permit of parker.Park. It has no owner: anyone may release, beyond the first count too.
//
// An acquire takes its n permits all at once, and a large one at the front of the queue holds up
// the smaller ones behind it. Zero is a real acquire, which waits while the count is negative. A
// negative n panics with [ErrInvalidArgument]. The zero value has no permits and is barging.
type Semaphore struct {
	waitQueue // state: the permits available
	fair      bool
}

// NewSemaphore returns a Semaphore with that many permits. The number may be negative.
func NewSemaphore(permits int, f Fairness) *Semaphore {
	s := &Semaphore{fair: f.isFair()}
	s.state.Store(int64(permits))
	return s
}

// Acquire waits for n permits, through interrupts.
func (s *Semaphore) Acquire(n int) {
	if !s.takeFrom(s.state.Load(), n) {
		must(s.acquireSlow(n, noLimit))
	}
}

// TryAcquire takes n permits if they are there, even when fair and others wait. The TryAcquire of
// golang.org/x/sync/semaphore gives way to those who wait: for that, use AcquireTimeout(n, 0) and be [Fair].
func (s *Semaphore) TryAcquire(n int) bool {
	checkCount(n)
	return s.tryAcquire(int64(n), false)
}

// AcquireContext is Acquire until ctx is done or the thread is interrupted.
func (s *Semaphore) AcquireContext(ctx context.Context, n int) error {
	// Permits that are there before the look at ctx were released before its end, so one look is enough.
	count, slot := s.state.Load(), thread.Slot()
	if ctx != nil && (slot == thread.SlotNone || hasNoInterrupt(slot)) && ctx.Err() == nil && s.takeFrom(count, n) {
		return nil
	}
	return s.acquireSlow(n, waiter.Context(ctx))
}

func hasNoInterrupt(slot uint32) bool {
	self := thread.At(slot)
	return self != nil && !self.IsInterrupted()
}

// AcquireTimeout is Acquire for at most d, or until the thread is interrupted.
func (s *Semaphore) AcquireTimeout(n int, d time.Duration) error {
	return s.acquireSlow(n, waiter.Timeout(d))
}

// Release adds n permits. It panics with [ErrOverflow] if the count would not fit an int.
func (s *Semaphore) Release(n int) {
	checkCount(n)
	s.add(n)
	if s.first.Load() != nil {
		s.wakeFirst()
	}
}

// Reduce takes n permits away without waiting, and may make the count negative. It panics with
// [ErrOverflow] if the count would not fit an int.
func (s *Semaphore) Reduce(n int) {
	checkCount(n)
	s.add(-n)
}

// Drain sets the count to zero and returns the old one, even a negative one. It wakes nobody;
// Release(0) does.
func (s *Semaphore) Drain() int { return int(s.state.Swap(0)) }

// Available returns the count.
func (s *Semaphore) Available() int { return int(s.state.Load()) }

// String describes the semaphore's state.
func (s *Semaphore) String() string { return fmt.Sprintf("Semaphore[Permits = %d]", s.Available()) }

func (s *Semaphore) add(delta int) {
	for {
		count := s.Available()
		if delta > 0 && count > math.MaxInt-delta || delta < 0 && count < math.MinInt-delta {
			panic(ErrOverflow)
		}
		if s.state.CompareAndSwap(int64(count), int64(count+delta)) {
			return
		}
	}
}

// takeFrom is a newcomer's one attempt, on a count that it has read.
func (s *Semaphore) takeFrom(count int64, n int) bool {
	return n >= 0 && count >= int64(n) && (!s.fair || !s.hasWaiters()) && s.state.CompareAndSwap(count, count-int64(n))
}

func (s *Semaphore) acquireSlow(n int, limit *waiter.Limit) error {
	checkCount(n)
	r := request{acquirer: s, amount: int64(n), shared: true, counted: true, blocker: s, spins: true, fair: s.fair}
	return keepUnlessCanceled(s.acquire(r, limit), limit, func() { s.Release(n) })
}

func (s *Semaphore) tryAcquire(n int64, overtaking bool) bool {
	if overtaking && s.fair {
		return false
	}
	for {
		count := s.state.Load()
		if count < n { // compared, not subtracted, which could wrap
			return false
		}
		if s.state.CompareAndSwap(count, count-n) {
			return true
		}
	}
}
