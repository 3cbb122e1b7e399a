package executor

import (
	"context"

	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/thread"
)

// Do runs fn on the executor's thread. It returns only when fn has ended or will never begin, so the
// caller may then free whatever fn uses. It allocates nothing once warm, except to put a bound
// caller to sleep under a context that can end.
//
// A panic in fn is returned as a *locks.PanicError, and the thread lives on. So is runtime.Goexit, but
// that ends the thread: the executor is closed, and the queued calls get ErrClosed. Look for a PanicError
// first, with errors.As: it wraps what fn panicked with, so errors.Is can match it with those below.
//
// Any other error means that fn did not run: [ErrClosed]; ctx.Err(), if ctx ended before fn began; or
// parker.ErrInterrupted, with the flag cleared, if the caller is a bound thread that was interrupted
// before fn began. After that, ctx changes nothing, and an interrupt only leaves the caller's flag set.
//
// On the executor's own thread fn runs at once, as part of the current call: also after Close, and
// with the interrupt flag as it is.
func (e *Executor) Do(ctx context.Context, fn func()) (err error) {
	if fn == nil {
		panic(errNilFunc)
	}
	nested, err := e.admit(ctx)
	if err != nil {
		return err
	}
	if nested {
		protect(fn, &err)
		if e.hook != nil && e.hook.batches.Load() == 0 { // from the loop itself, where no RunQueued follows
			e.hook.repeat()
		}
		return err
	}

	expired := ctx.Done()
	if expired != nil && !e.bubbled && bubble.Inside() {
		expired = nil // the thread may not touch a bubble's channel
	}
	c := newCall()
	defer c.recycle()
	c.fn, c.expired = fn, expired
	switch found := e.queue.push(c); {
	case found == closed:
		return ErrClosed
	case found == asleep: // no polling: the thread starts soonest on the P that this caller gives up
		if thread.Current() == nil {
			e.callers.Gather()
		}
		e.wakeThreadFor(c)
		if e.hook != nil && e.callers.Poll(c.isFinished) { // a loop that sleeps in C still has its P (call-hosted-1)
			return c.result(ctx)
		}
	case e.callers.Poll(c.isFinished):
		return c.result(ctx)
	}
	if err := e.sleep(ctx, c); err != nil {
		return err
	}
	return c.result(ctx)
}

// wakeThreadFor keeps Do's promise if a hook ends the caller's goroutine: fn may be using its memory.
func (e *Executor) wakeThreadFor(c *call) {
	exited := true
	defer func() {
		if exited {
			_ = e.sleepThroughInterrupts(context.Background(), c) // which cannot fail
		}
	}()
	e.wakeThread()
	exited = false
}

// Call is [Executor.Do] for a function with a result, which is given ctx. Once fn has begun, Call
// returns what fn returns, whatever becomes of ctx.
func Call[T any](ctx context.Context, e *Executor, fn func(context.Context) (T, error)) (T, error) {
	if fn == nil {
		panic(errNilFunc)
	}
	var result struct {
		value T
		err   error
	}
	if err := e.Do(ctx, func() { result.value, result.err = fn(ctx) }); err != nil {
		return result.value, err
	}
	return result.value, result.err
}

// admit makes the checks that come before a call, and reports whether the caller is the executor's
// own thread, whose interrupt flag belongs to the call that is running.
func (e *Executor) admit(ctx context.Context) (nested bool, err error) {
	e.checkCaller()
	checkContext(ctx)
	self := thread.Current()
	if nested = self == e.thread; !nested && self != nil && self.ClearInterrupt() {
		return false, thread.ErrInterrupted
	}
	if nested && e.ended.Load() { // a thread that was only lent
		return false, ErrClosed
	}
	return nested, ctx.Err()
}
