// Package waiter puts the caller to sleep on whichever parker it has, within a limit.
package waiter

import (
	"runtime"
	"sync"
	"time"

	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/internal/permit"
	"github.com/go-parker/parker/internal/reason"
	"github.com/go-parker/parker/internal/thread"
)

// A Waiter is one goroutine during one wait. A bound thread sleeps on its C Parker, and a plain
// goroutine in Go, which costs no OS thread.
//
// There are two ways to use one. With Sleep, the caller checks a condition of its own, anyone may Wake
// at any time, and the Waiter is never used again. With Await, each wait gets exactly one Wake, or
// none if the caller has made sure of that, and then the Waiter can serve another goroutine.
type Waiter struct {
	thread        *thread.Record
	woken         permit.Permit
	done          <-chan struct{} // see Watch
	boundInBubble bool
	owesInterrupt bool
	showsAwaited  bool
	openParks     int // that have not returned
}

// Init makes w stand for the caller.
func (w *Waiter) Init() { w.thread = thread.Current() }

// Forget is for a Waiter that is kept for reuse, and must not keep its last thread or context alive.
func (w *Waiter) Forget() { w.thread, w.done = nil, nil }

// IsReusable is false if a panic or Goexit has cut a park short, since a Wake may then be on its way.
func (w *Waiter) IsReusable() bool { return w.openParks == 0 }

// Watch shows wakers the Done channel of the wait's Limit. It comes before they can see w.
func (w *Waiter) Watch(done <-chan struct{}) {
	w.done, w.boundInBubble = done, done != nil && w.thread != nil && bubble.Inside()
}

// IsCanceled tells a waker that the wait's context has ended, and so that it ends without a Wake.
//
// A bound thread in a synctest bubble may be woken from outside, where it would be fatal to look at a channel
// of the bubble. Such a waker gets false.
func (w *Waiter) IsCanceled() bool { return w.done != nil && w.watchedHasEnded() }

func (w *Waiter) watchedHasEnded() bool {
	return (!w.boundInBubble || bubble.Inside()) && contexts.IsClosed(w.done)
}

// Thread returns the waiting thread, or nil for a plain goroutine.
func (w *Waiter) Thread() *thread.Record { return w.thread }

// WaitsFor tells the deadlock search, until Finish, whom the wait depends on. held may be nil.
func (w *Waiter) WaitsFor(held thread.Held) {
	if w.thread != nil && held != nil {
		w.thread.SetAwaited(held)
		w.showsAwaited = true
	}
}

// Wake ends the current Sleep or Await, or else the next.
func (w *Waiter) Wake() {
	bound := w.thread // after Give, w may stand for someone else
	w.woken.Give()
	if bound != nil {
		bound.Unpark()
	}
}

// IsWoken reports whether Await would return nil at once, for a caller that polls first.
func (w *Waiter) IsWoken() bool { return w.woken.IsGiven() }

// Await sleeps until Wake, and returns nil for no other reason. Its errors are those of Sleep, and
// after one a Wake that is on its way has still to be awaited.
func (w *Waiter) Await(blocker any, limit *Limit) error {
	for !w.woken.TryTake() {
		if took, err := w.sleep(blocker, limit); took || err != nil {
			return err
		}
	}
	return nil
}

// Patiently returns the Cond whose Wait is Await with no limit. It is in two parts so that a goroutine
// sleeps right below its caller's frame: once woken, each return is a mispredicted branch.
func (w *Waiter) Patiently(blocker any) *sync.Cond {
	for w.thread != nil && !w.IsWoken() {
		_, _ = w.sleep(blocker, Forever()) // only a limit can make it fail
	}
	return w.woken.Sleeper()
}

// Sleep parks once, and may return nil for no reason. It returns an error, without parking, if the
// limit has run out, or afterwards if the limit allows interrupts and there was one.
//
// Any other interrupt is kept for Finish, since a flag left set would turn the wait into a spin.
func (w *Waiter) Sleep(blocker any, limit *Limit) error {
	if done := limit.Done(); w.thread == nil && done != nil && !contexts.IsClosed(done) {
		w.woken.TakeOnce(done)
		runtime.KeepAlive(blocker) // as in sleep
		return nil
	}
	_, err := w.sleep(blocker, limit)
	return err
}

// sleep also reports whether it took the Wake, as only a plain goroutine's does.
func (w *Waiter) sleep(blocker any, limit *Limit) (took bool, err error) {
	left, err := limit.Left()
	if err != nil {
		return false, err
	}
	if w.thread == nil {
		took = w.parkPlain(limit, left)
		runtime.KeepAlive(blocker) // package diag reads it from the traceback
		return took, nil
	}
	w.openParks++
	why := w.parkBound(blocker, limit, left)
	w.openParks--
	if why == reason.Interrupted {
		w.thread.ClearInterrupt()
		if limit.kind != forever {
			return false, thread.ErrInterrupted
		}
		w.owesInterrupt = true
	}
	return false, nil
}

func (w *Waiter) parkPlain(limit *Limit, left time.Duration) bool {
	switch limit.kind {
	case untilDone:
		return w.woken.TakeBefore(limit.Done(), 0)
	case untilWallClock:
		left = min(left, time.Second) // Go's timers do not notice that the wall clock was set
	}
	return w.woken.TakeBefore(nil, left)
}

func (w *Waiter) parkBound(blocker any, limit *Limit, left time.Duration) reason.Reason {
	switch limit.kind {
	case untilDone:
		return w.thread.ParkContext(limit.pinned(), blocker)
	case untilWallClock:
		return w.thread.Park(blocker, true, thread.EpochMillis(limit.at))
	default:
		return w.thread.Park(blocker, false, int64(left))
	}
}

// Overrule is for a wait that succeeded although it returned err: an interrupt is kept for Finish.
func (w *Waiter) Overrule(err error) {
	if err == thread.ErrInterrupted { //nolint:errorlint // Sleep never wraps it
		w.owesInterrupt = true
	}
}

// Finish ends the wait. As in Java, an interrupt that was put off is made again, permit and all.
func (w *Waiter) Finish() {
	if w.showsAwaited {
		w.showsAwaited = false
		w.thread.SetAwaited(nil)
	}
	if w.owesInterrupt {
		w.owesInterrupt = false
		w.thread.Interrupt()
	}
}
