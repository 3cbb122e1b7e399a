//go:build cgo && !windows

package parker

import (
	"context"
	"errors"
	"math"
	"runtime"
	"runtime/trace"
	"time"

	"github.com/go-parker/parker/internal/reason"
	"github.com/go-parker/parker/internal/thread"
)

// Reason says why a park returned. It is an integer with a String method, and the same type as
// native.Reason.
type Reason = reason.Reason

// Where several reasons apply, a park reports the first in this list.
const (
	Interrupted Reason = reason.Interrupted // the interrupt flag is set, and stays set
	Unparked    Reason = reason.Unparked    // this call took the permit
	Canceled    Reason = reason.Canceled    // the context is done
	TimedOut    Reason = reason.TimedOut    // the time is up
	Spurious    Reason = reason.Spurious    // none of these; a permit may be waiting for the next park
)

var (
	// ErrNotBound is the panic value of a call that needs a [Thread], on a plain goroutine.
	ErrNotBound = errors.New("parker: this goroutine is not bound to a thread: call it inside parker.Start or parker.Run")

	// ErrInterrupted is what an interruptible wait in package locks returns, having cleared the flag.
	ErrInterrupted = errors.New("parker: thread was interrupted")
)

// Park takes the calling thread's permit, and sleeps until it is there. It also returns if the
// interrupt flag is set, or for no reason.
//
// The blocker says what the thread is waiting for: [Thread.Blocker] reports it during the park, and
// nil afterwards. A nil blocker leaves the current one alone.
//
// Like every park, it panics with [ErrNotBound] on a plain goroutine.
func Park(blocker any) Reason {
	return mustCurrent().park(blocker, false, 0)
}

// ParkNanos is [Park] for at most d, on the monotonic clock. If d is not positive it returns
// [TimedOut] at once, or [Interrupted] if the flag is set, and leaves both the permit and the blocker
// alone. A wait is cut to 100,000,000 seconds.
func ParkNanos(blocker any, d time.Duration) Reason {
	t := mustCurrent()
	switch {
	case d > 0:
		return t.park(blocker, false, int64(d))
	case t.IsInterrupted():
		return Interrupted
	default:
		return TimedOut
	}
}

// ParkUntil is [Park] until the wall clock shows deadline, rounded up to a whole millisecond, so
// setting the clock moves the wake-up. Unlike [ParkNanos], it takes a permit that is there even if
// the time is up. A wait is cut to 100,000,000 seconds.
func ParkUntil(blocker any, deadline time.Time) Reason {
	return mustCurrent().park(blocker, true, epochMillis(deadline))
}

func epochMillis(deadline time.Time) int64 {
	const limit = math.MaxInt64/1000 - 1 // seconds whose milliseconds fit
	return min(max(deadline.Unix(), -limit), limit)*1000 + int64(deadline.Nanosecond()+999_999)/1e6
}

// ParkContext is [Park] until ctx is done. It takes a permit that is there even if ctx is done
// already. Cancellation makes no permit, and has no effect once ParkContext has returned.
func ParkContext(ctx context.Context, blocker any) Reason {
	t := mustCurrent()
	if ctx == nil {
		panic("parker: ParkContext with a nil context: pass context.Background(), or call Park")
	}
	if thread.Observer.Load() == nil && t.record.Words.Permit.Swap(0) != 0 {
		return t.foundPermit(blocker)
	}
	switch {
	case ctx.Err() != nil:
		t.record.Words.Canceled.Store(1)
		defer t.record.Words.Canceled.Store(0)
	case ctx.Done() != nil:
		t.canceling.Add(1)
		defer t.stopCancel(context.AfterFunc(ctx, t.cancelPark))
	}
	return t.parkSlow(ctx, blocker, false, 0)
}

// cancelPark is an unpark that stores to another word than the permit.
func (t *Thread) cancelPark() {
	t.record.Words.Canceled.Store(1)
	t.c.wakeSleeper()
	t.canceling.Done()
}

// stopCancel waits out a cancelPark that has begun, which could otherwise hit the next park.
func (t *Thread) stopCancel(stop func() bool) {
	if stop() {
		t.canceling.Done()
		return
	}
	t.canceling.Wait()
	t.record.Words.Canceled.Store(0)
}

// park does step 1 of HotSpot's park in Go, on the C word, so that a permit costs no cgo call.
func (t *Thread) park(blocker any, absolute bool, time int64) Reason {
	if thread.Observer.Load() == nil && t.record.Words.Permit.Swap(0) != 0 {
		return t.foundPermit(blocker)
	}
	return t.parkSlow(context.Background(), blocker, absolute, time)
}

func (t *Thread) foundPermit(blocker any) Reason {
	t.race.tookPermit()
	if blocker != nil && t.blocker != nil {
		t.setBlocker(nil)
	}
	if t.record.Words.Interrupted.Load() != 0 {
		return Interrupted
	}
	return Unparked
}

// parkSlow runs all of park in parker.c. Package diag finds a thread's stack by this frame.
//
//go:noinline
func (t *Thread) parkSlow(ctx context.Context, blocker any, absolute bool, when int64) Reason {
	t.record.Owned.Trim()
	if blocker != nil {
		t.setBlocker(blocker)
	}
	var start time.Time
	observer := thread.Observer.Load()
	if observer != nil {
		start = time.Now()
	}
	region := trace.StartRegion(ctx, "parker.Park")

	why, branch := t.c.park(absolute, when)

	region.End()
	t.race.parked()
	if why == Spurious && ctx.Err() != nil {
		why = Canceled
	}
	if observer != nil {
		(*observer)(thread.ParkEvent{
			Thread: &t.record, Blocker: t.blocker, Absolute: absolute, Time: when,
			Start: start, Duration: time.Since(start), Reason: why, Branch: branch,
		})
	}
	if blocker != nil {
		t.setBlocker(nil)
	}
	return why
}

// Unpark provides t's permit and wakes t if it is parked. Permits do not add up. Any goroutine may
// call it, and it has no effect on a nil or terminated thread.
func Unpark(t *Thread) {
	if t == nil {
		return
	}
	t.race.release()
	// The Adaptive case is unpark_lock_free in parker.c.
	if w := t.record.Words; Mode(w.Mode.Load()) != Adaptive {
		t.c.unpark()
	} else if w.Permit.Swap(1) == 0 && w.MaySleep.Load() != 0 {
		t.c.wakeSleeper()
	}
	runtime.KeepAlive(t)
}

// SetCurrentBlocker sets what [Thread.Blocker] reports for the calling thread, until the next call
// or the next park with a blocker. It panics with [ErrNotBound] on a plain goroutine.
func SetCurrentBlocker(blocker any) {
	mustCurrent().setBlocker(blocker)
}

// ClearInterrupt clears the calling thread's interrupt flag and reports whether it was set. The
// permit that came with the interrupt stays, unless a park has taken it. It panics with
// [ErrNotBound] on a plain goroutine.
func ClearInterrupt() bool {
	t := mustCurrent()
	return t.IsInterrupted() && t.record.Words.Interrupted.Swap(0) != 0
}
