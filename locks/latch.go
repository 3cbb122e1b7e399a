package locks

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/waiter"
)

// A CountDownLatch holds up its waiters until its count is zero, and is then open for good. The
// zero value is open.
type CountDownLatch struct {
	waitQueue // state: the count
}

// NewCountDownLatch returns a latch that opens after count calls of CountDown. It panics with
// [ErrInvalidArgument] if count is negative.
func NewCountDownLatch(count int) *CountDownLatch {
	checkCount(count)
	l := new(CountDownLatch)
	l.state.Store(int64(count))
	return l
}

// CountDown lowers the count by one. On an open latch it does nothing.
func (l *CountDownLatch) CountDown() {
	for count := l.state.Load(); count > 0; count = l.state.Load() {
		if count == 1 {
			l.markThoseInTime()
		}
		if l.state.CompareAndSwap(count, count-1) {
			if count == 1 {
				l.wakeFirst()
			}
			return
		}
	}
}

// Await waits until the latch is open, through interrupts.
func (l *CountDownLatch) Await() { must(l.pass(waiter.Forever())) }

// TryAwait reports whether the latch is open.
func (l *CountDownLatch) TryAwait() bool { return l.state.Load() == 0 }

// AwaitContext is Await until ctx is done or the thread is interrupted.
func (l *CountDownLatch) AwaitContext(ctx context.Context) error { return l.pass(waiter.Context(ctx)) }

// AwaitTimeout is Await for at most d, or until the thread is interrupted.
func (l *CountDownLatch) AwaitTimeout(d time.Duration) error { return l.pass(waiter.Timeout(d)) }

// Count returns the count.
func (l *CountDownLatch) Count() int { return int(l.state.Load()) }

// String describes the latch's state.
func (l *CountDownLatch) String() string { return fmt.Sprintf("CountDownLatch[Count = %d]", l.Count()) }

// The opening reaches waiters one by one, so a limit may run out for one that it has not reached. That one
// passes, unless it is interrupted or its context ended before the opening.
func (l *CountDownLatch) pass(limit *waiter.Limit) error {
	wasOpen := l.TryAwait()
	if err := limit.Admit(); err != nil || wasOpen {
		return err
	}
	if !limit.AllowsWaiting() {
		return ErrTimeout
	}
	r := request{acquirer: l, shared: true, blocker: l}
	n := l.join(r, limit)
	switch err := l.await(n, r, limit); {
	case errors.Is(err, parker.ErrInterrupted) || err != nil && !l.TryAwait():
		return err
	case !n.inTime.Load() && limit.IsCanceled():
		return limit.Err()
	}
	return nil
}

func (l *CountDownLatch) markThoseInTime() {
	for n := range l.newestFirst() {
		if !n.IsCanceled() {
			n.inTime.Store(true)
		}
	}
}

func (l *CountDownLatch) tryAcquire(int64, bool) bool { return l.TryAwait() }
