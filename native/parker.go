// Package native is a parker in plain Go: the permit rules of package parker, with no cgo and no OS
// thread. It is the faster choice between goroutines; C code cannot unpark it.
package native

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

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
var ErrConcurrentPark = errors.New("native: two goroutines are parked on one Parker: give each its own")

// A Parker holds at most one permit. One goroutine at a time may park on it, and any may unpark it.
// An Unpark happens before the return of the park that takes its permit.
//
// The zero value is ready, with no permit. A Parker must not be copied after first use.
type Parker struct {
	// state           meaning
	// 0               nothing
	// permit          the next park returns at once
	// parked          a goroutine is asleep, or about to be
	// parked|permit   it is being woken: whoever set the permit sends once on wake
	state atomic.Uint32

	wake  atomic.Pointer[chan struct{}] // made before parked is first set
	timer *time.Timer                   // belongs to the goroutine that set parked
}

const (
	permit = 1 << iota
	parked
)

// Unpark provides the permit, and wakes the goroutine that is parked. Permits do not add up.
func (p *Parker) Unpark() {
	if p.state.Or(permit) == parked {
		*p.wake.Load() <- struct{}{}
	}
}

// Park takes the permit, and sleeps until it is there.
func (p *Parker) Park() Reason {
	if p.takePermit() {
		return Unparked
	}
	if wake := p.announce(); wake != nil {
		<-wake
		p.state.Swap(0)
	}
	return Unparked
}

// ParkNanos is Park for at most d. If d is not positive it returns at once and leaves the permit.
func (p *Parker) ParkNanos(d time.Duration) Reason {
	if d <= 0 {
		return TimedOut
	}
	if p.takePermit() {
		return Unparked
	}
	wake := p.announce()
	if wake == nil {
		return Unparked
	}
	if p.timer == nil {
		p.timer = time.NewTimer(d)
	} else {
		p.timer.Reset(d)
	}
	select {
	case <-wake:
		if !p.timer.Stop() {
			p.timer = nil // under GODEBUG=asynctimerchan=1 its channel may still get a tick
		}
		p.state.Swap(0)
		return Unparked
	case <-p.timer.C:
		return p.giveUp(wake, TimedOut)
	}
}

// ParkUntil is Park until the wall clock shows deadline. Unlike ParkNanos, it takes a permit that
// is there even if the time is up. Go's timers ignore the wall clock, so a clock that is set forward
// is noticed up to a second late.
func (p *Parker) ParkUntil(deadline time.Time) Reason {
	if p.takePermit() {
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
	done := ctx.Done()
	if done == nil {
		return p.Park()
	}
	wake := p.announce()
	if wake == nil {
		return Unparked
	}
	select {
	case <-wake:
		p.state.Swap(0)
		return Unparked
	case <-done:
		return p.giveUp(wake, Canceled)
	}
}

func (p *Parker) takePermit() bool {
	return p.state.Load() == permit && p.state.CompareAndSwap(permit, 0)
}

// announce marks the caller as parked and returns the channel to sleep on, or takes a permit that
// has come and returns nil.
func (p *Parker) announce() chan struct{} {
	if p.wake.Load() == nil {
		wake := make(chan struct{}, 1)
		p.wake.CompareAndSwap(nil, &wake)
	}
	switch {
	case p.state.CompareAndSwap(0, parked):
		return *p.wake.Load()
	case p.takePermit():
		return nil
	}
	panic(ErrConcurrentPark)
}

// giveUp ends a wait that nobody has woken yet. An unpark that gets in first wins, and its send is
// received here, so that it cannot wake the next park.
func (p *Parker) giveUp(wake chan struct{}, why Reason) Reason {
	if p.state.CompareAndSwap(parked, 0) {
		return why
	}
	<-wake
	p.state.Swap(0)
	return Unparked
}
