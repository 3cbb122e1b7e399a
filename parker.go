//go:build cgo

package parker

import (
	"context"
	"errors"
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
	ErrInterrupted = thread.ErrInterrupted
)

// Park takes the calling thread's permit, and sleeps until it is there. It also returns if the
// interrupt flag is set, or for no reason.
//
// The blocker says what the thread is waiting for: [Thread.Blocker] reports it during the park, and
// nil afterwards. A nil blocker leaves the current one alone.
//
// Like every park, it panics with [ErrNotBound] on a plain goroutine.
func Park(blocker any) Reason {
	return mustCurrent().Park(blocker, false, 0)
}

// ParkNanos is [Park] for at most d, on the monotonic clock. If d is not positive it returns
// [TimedOut] at once, or [Interrupted] if the flag is set, and leaves both the permit and the blocker
// alone. A wait is cut to 100,000,000 seconds.
func ParkNanos(blocker any, d time.Duration) Reason {
	t := mustCurrent()
	switch {
	case d > 0:
		return t.Park(blocker, false, int64(d))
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
	return mustCurrent().Park(blocker, true, thread.EpochMillis(deadline))
}

// ParkContext is [Park] until ctx is done. It takes a permit that is there even if ctx is done
// already. Cancellation makes no permit, and has no effect once ParkContext has returned.
func ParkContext(ctx context.Context, blocker any) Reason {
	t := mustCurrent()
	if ctx == nil {
		panic("parker: ParkContext with a nil context: pass context.Background(), or call Park")
	}
	return t.ParkContext(ctx, blocker)
}

// Unpark provides t's permit and wakes t if it is parked. Permits do not add up. Any goroutine may
// call it, and it has no effect on a nil or terminated thread.
func Unpark(t *Thread) {
	if t != nil {
		t.record().Unpark()
	}
}

// SetCurrentBlocker sets what [Thread.Blocker] reports for the calling thread, until the next call
// or the next park with a blocker. It panics with [ErrNotBound] on a plain goroutine.
func SetCurrentBlocker(blocker any) {
	mustCurrent().SetBlocker(blocker)
}

// ClearInterrupt clears the calling thread's interrupt flag and reports whether it was set. The
// permit that came with the interrupt stays, unless a park has taken it. It panics with
// [ErrNotBound] on a plain goroutine.
func ClearInterrupt() bool {
	return mustCurrent().ClearInterrupt()
}
