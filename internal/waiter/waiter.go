// Package waiter puts the caller to sleep on whichever parker it has, within a limit.
package waiter

import (
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/native"
)

// A Waiter is one goroutine during one wait. A bound thread sleeps on its C Parker, and a plain
// goroutine on a native one, which costs no OS thread.
type Waiter struct {
	thread        *parker.Thread
	plain         native.Parker
	owesInterrupt bool
}

// Init makes w stand for the caller.
func (w *Waiter) Init() { w.thread = parker.Current() }

// Thread returns the waiting thread, or nil for a plain goroutine.
func (w *Waiter) Thread() *parker.Thread { return w.thread }

// Wake ends the current Sleep, or else the next. Anyone may call it, even after the wait is over.
func (w *Waiter) Wake() {
	if w.thread != nil {
		parker.Unpark(w.thread)
	} else {
		w.plain.Unpark()
	}
}

// Sleep parks once, and may return nil for no reason. It returns an error, without parking, if the
// limit has run out, or afterwards if the limit allows interrupts and there was one.
//
// Any other interrupt is kept for Finish, since a flag left set would turn the wait into a spin.
func (w *Waiter) Sleep(blocker any, limit *Limit) error {
	left, err := limit.Left()
	if err != nil {
		return err
	}
	if w.thread == nil {
		w.parkPlain(limit, left)
		return nil
	}
	if parkBound(blocker, limit, left) == parker.Interrupted {
		parker.ClearInterrupt()
		if limit.kind != forever {
			return parker.ErrInterrupted
		}
		w.owesInterrupt = true
	}
	return nil
}

func (w *Waiter) parkPlain(limit *Limit, left time.Duration) {
	switch limit.kind {
	case forever:
		w.plain.Park()
	case untilDone:
		w.plain.ParkContext(limit.ctx)
	case forDuration:
		w.plain.ParkNanos(left)
	case untilWallClock:
		w.plain.ParkUntil(limit.at)
	}
}

func parkBound(blocker any, limit *Limit, left time.Duration) parker.Reason {
	switch limit.kind {
	case untilDone:
		return parker.ParkContext(limit.ctx, blocker)
	case forDuration:
		return parker.ParkNanos(blocker, left)
	case untilWallClock:
		return parker.ParkUntil(blocker, limit.at)
	default:
		return parker.Park(blocker)
	}
}

// Overrule is for a wait that succeeded although Sleep returned err: an interrupt is kept for Finish.
func (w *Waiter) Overrule(err error) {
	if err == parker.ErrInterrupted { //nolint:errorlint // Sleep never wraps it
		w.owesInterrupt = true
	}
}

// Finish ends the wait. As in Java, an interrupt that was put off is made again, permit and all.
func (w *Waiter) Finish() {
	if w.owesInterrupt {
		w.owesInterrupt = false
		w.thread.Interrupt()
	}
}
