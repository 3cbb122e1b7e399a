// Package actor lets a test give steps, one at a time, to a bound thread or a plain goroutine.
package actor

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/thread"
)

// Modes lists the modes of a bound thread.
var Modes = []parker.Mode{parker.Exact, parker.Adaptive}

// EachMode runs test once for each mode.
func EachMode(t *testing.T, test func(t *testing.T, mode parker.Option)) {
	for _, mode := range Modes {
		t.Run(mode.String(), func(t *testing.T) { test(t, parker.WithMode(mode)) })
	}
}

// An Actor runs the steps it is given. It waits for them on a channel, which leaves its permit alone.
type Actor struct {
	*parker.Thread // nil for a plain goroutine

	steps chan func()
	ended chan struct{}
}

func newActor(t testing.TB) *Actor {
	a := &Actor{steps: make(chan func(), 16), ended: make(chan struct{})}
	t.Cleanup(func() {
		if !t.Failed() { // or it may be stuck in a step
			a.Exit()
		}
	})
	return a
}

func (a *Actor) serve() {
	defer close(a.ended)
	for step := range a.steps {
		if step == nil {
			return
		}
		step()
	}
}

// Bound starts an actor on a thread of its own. It ends with the test.
func Bound(t testing.TB, opts ...parker.Option) *Actor {
	a := newActor(t)
	var err error
	a.Thread, err = parker.Start(a.serve, opts...)
	require.NoError(t, err)
	return a
}

// Plain starts an actor on a plain goroutine. It ends with the test.
func Plain(t testing.TB) *Actor {
	a := newActor(t)
	go a.serve()
	return a
}

// Exit ends the actor once its steps are done, and waits for that.
func (a *Actor) Exit() {
	a.steps <- nil
	testkit.Receive("an actor to end", a.ended)
	if a.Thread != nil {
		testkit.Receive("a thread to end", a.Done())
	}
}

// A Call is a step that has been handed to an actor.
type Call[T any] struct {
	done   chan struct{}
	result T
}

// Begin hands step to a and returns at once.
func Begin[T any](a *Actor, step func() T) *Call[T] {
	call := &Call[T]{done: make(chan struct{})}
	a.steps <- func() {
		defer close(call.done)
		call.result = step()
	}
	return call
}

// Result waits for the step to end.
func (c *Call[T]) Result() T {
	testkit.Receive("a step to end", c.done)
	return c.result
}

// Wait waits for the step to end.
func (c *Call[T]) Wait() { c.Result() }

// Ended reports whether the step has ended.
func (c *Call[T]) Ended() bool {
	select {
	case <-c.done:
		return true
	default:
		return false
	}
}

// Get runs step on a and returns its result.
func Get[T any](a *Actor, step func() T) T { return Begin(a, step).Result() }

// Go is Begin for a step with no result.
func (a *Actor) Go(step func()) *Call[struct{}] {
	return Begin(a, func() struct{} { step(); return struct{}{} })
}

// Do runs step on a.
func (a *Actor) Do(step func()) { a.Go(step).Wait() }

// Panic runs step on a and returns what it panicked with, or nil.
func (a *Actor) Panic(step func()) any {
	return Get(a, func() (value any) {
		defer func() { value = recover() }()
		step()
		return nil
	})
}

// AwaitSleep waits until the bound actor is on a condvar and nobody has woken it.
func (a *Actor) AwaitSleep() thread.Sleep {
	var sleep thread.Sleep
	testkit.WaitFor(a.String()+" to sleep", func() (asleep bool) {
		sleep, asleep = (*thread.Record)(a.Thread).Asleep()
		return asleep
	})
	return sleep
}

// HasPermit reports whether the bound actor's permit is there.
func (a *Actor) HasPermit() bool { return (*thread.Record)(a.Thread).HasPermit() }
