// Package native is a parker in plain Go. A parker lets one goroutine sleep, or park, until another wakes, or
// unparks, it. An Unpark that comes early is kept as a permit, which the next park takes instead of sleeping.
//
// The rules are those of package parker, but this package needs no cgo, and a parked goroutine costs no OS
// thread. That makes it the faster choice between goroutines. C code cannot unpark it.
//
// The rule for testing/synctest bubbles is in the module's docs/limits.md.
package native

import (
	"context"
	"time"

	"github.com/go-parker/parker/internal/permit"
	"github.com/go-parker/parker/internal/reason"
)

// Reason says why a park returned. It is an integer with a String method, and the same type as
// parker.Reason.
type Reason = reason.Reason

// Where several reasons apply, a park reports the first in this list.
const (
	Interrupted Reason = reason.Interrupted // never from this package, which has no interrupts
	Unparked    Reason = reason.Unparked    // this call took the permit
	Canceled    Reason = reason.Canceled    // the context is done
	TimedOut    Reason = reason.TimedOut    // the time is up
	Spurious    Reason = reason.Spurious    // never from this package
)

// ErrConcurrentPark is the panic value of a park on a Parker that another goroutine is parked on.
var ErrConcurrentPark = permit.ErrConcurrentWait

// A Parker holds at most one permit. One goroutine at a time may park on it, and any may unpark it.
// An Unpark happens before the return of the park that takes its permit.
//
// The zero value is ready, with no permit. A Parker must not be copied after first use.
type Parker struct {
	permit permit.Permit
}

// Unpark provides the permit, and wakes the goroutine that is parked. Permits do not add up.
func (p *Parker) Unpark() { p.permit.Give() }

// Park takes the permit, and sleeps until it is there.
func (p *Parker) Park() Reason {
	if !p.permit.TryTake() {
		p.permit.Take()
	}
	return Unparked
}

// ParkNanos is Park for at most d. If d is not positive it returns at once and leaves the permit.
func (p *Parker) ParkNanos(d time.Duration) Reason {
	if d > 0 && p.permit.TakeBefore(nil, d) {
		return Unparked
	}
	return TimedOut
}

// ParkUntil is Park until the wall clock shows deadline. Unlike ParkNanos, it takes a permit that
// is there even if the time is up. Go's timers ignore the wall clock, so a clock that is set forward
// is noticed up to a second late.
func (p *Parker) ParkUntil(deadline time.Time) Reason {
	if p.permit.TryTake() {
		return Unparked
	}
	deadline = deadline.Round(0) // drops the monotonic reading
	for left := time.Until(deadline); left > 0; left = time.Until(deadline) {
		if p.ParkNanos(min(left, time.Second)) == Unparked {
			return Unparked
		}
	}
	return TimedOut
}

// ParkContext is Park until ctx is done. It takes a permit that is there even if ctx is done already.
func (p *Parker) ParkContext(ctx context.Context) Reason {
	if ctx == nil {
		panic("native: ParkContext with a nil context: pass context.Background(), or call Park")
	}
	if p.permit.TakeBefore(ctx.Done(), 0) {
		return Unparked
	}
	return Canceled
}
