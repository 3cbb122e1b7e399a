package locks

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/waiter"
)

// ErrPoisoned says that the function of a [Once] panicked or called runtime.Goexit.
var ErrPoisoned = errors.New("locks: the Once's function panicked in an earlier call: use DoForce to try again")

// A Once runs one function to its end, as in Rust: unlike sync.Once, a function that panics does not
// count as done, and poisons the Once instead. The zero value is ready.
//
// The function must not use its own Once. On a bound thread that panics with [ErrInvalidArgument];
// a plain goroutine, which has no identity, would wait for itself.
type Once struct {
	// state         meaning
	// nil           never tried
	// oncePoisoned  the last attempt panicked
	// onceDone      done, for good
	// other         that attempt is running
	state atomic.Pointer[attempt]
}

type attempt struct {
	once    *Once
	runner  *parker.Thread // nil on a plain goroutine
	waiters opening
}

func (a *attempt) isOver() bool { return a.once.state.Load() != a }

// Object and Owner make an attempt the thread.Held of those who wait for it.
func (a *attempt) Object() any { return a.once }

func (a *attempt) Owner() uint64 {
	if a.runner == nil || a.isOver() {
		return 0
	}
	return a.runner.ID()
}

var onceDone, oncePoisoned = new(attempt), new(attempt)

// Do runs fn unless the Once is done. If another call is running its function, Do waits for it,
// through interrupts. It panics with [ErrPoisoned] if the Once is poisoned, or becomes so meanwhile.
func (o *Once) Do(fn func()) {
	if !o.IsDone() {
		must(o.do(fn, waiter.Forever()))
	}
}

// TryDo is Do, but reports false instead of waiting.
func (o *Once) TryDo(fn func()) bool {
	running, err := o.try(o.state.Load(), ignorePoison(fn), false)
	must(err)
	return running == nil
}

// DoContext is Do until ctx is done or the thread is interrupted, which limits the wait and not fn.
// Where Do would panic with [ErrPoisoned], it returns that.
func (o *Once) DoContext(ctx context.Context, fn func()) error { return o.do(fn, waiter.Context(ctx)) }

// DoTimeout is DoContext with a limit of d.
func (o *Once) DoTimeout(fn func(), d time.Duration) error { return o.do(fn, waiter.Timeout(d)) }

// DoForce is Do, but also runs fn on a poisoned Once, and tells it so. If fn returns, the Once is done.
func (o *Once) DoForce(fn func(poisoned bool)) { must(o.complete(fn, true, waiter.Forever())) }

// IsDone reports whether a function has run to its end.
func (o *Once) IsDone() bool { return o.state.Load() == onceDone }

func ignorePoison(fn func()) func(bool) {
	if fn == nil {
		return nil
	}
	return func(bool) { fn() }
}

func (o *Once) do(fn func(), limit *waiter.Limit) error {
	return o.complete(ignorePoison(fn), false, limit)
}

func (o *Once) complete(fn func(bool), force bool, limit *waiter.Limit) error {
	state := o.state.Load() // first, so that an end which comes after the context's is not seen here
	if err := limit.Admit(); err != nil {
		return err
	}
	for ; ; state = o.state.Load() {
		running, err := o.try(state, fn, force)
		if running == nil {
			return err
		}
		if running.runner != nil && running.runner == parker.Current() {
			panic(invalid("the Once's function uses its own Once, and would wait for itself: remove the inner call"))
		}
		if err := running.waiters.awaitHeld(never, o, running, limit); err != nil {
			return err
		}
	}
}

// try runs fn if it is this caller's turn, or returns the attempt that is running.
func (o *Once) try(state *attempt, fn func(bool), force bool) (running *attempt, err error) {
	if fn == nil {
		panic(invalid("the Once's function is nil: pass one"))
	}
	for ; ; state = o.state.Load() {
		switch {
		case state == onceDone:
			return nil, nil
		case state == oncePoisoned && !force:
			return nil, ErrPoisoned
		case state != nil && state != oncePoisoned:
			return state, nil
		default:
			if mine := o.claim(state); mine != nil {
				o.run(mine, fn, state == oncePoisoned)
				return nil, nil
			}
		}
	}
}

// claim begins an attempt, or returns nil if the state has moved on since it was read.
func (o *Once) claim(state *attempt) *attempt {
	if mine := (&attempt{once: o, runner: parker.Current()}); o.state.CompareAndSwap(state, mine) {
		return mine
	}
	return nil
}

func (o *Once) run(mine *attempt, fn func(bool), poisoned bool) {
	outcome := oncePoisoned
	defer func() {
		o.state.Store(outcome)
		mine.waiters.open()
	}()
	fn(poisoned)
	outcome = onceDone
}
