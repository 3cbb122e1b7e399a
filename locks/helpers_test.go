package locks_test

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

const forever = time.Duration(1<<63 - 1)

// A crew makes the actors of a test.
type crew func() *actor.Actor

// eachCrew runs test with bound threads in each mode, and with a mix. Unless boundOnly, it also
// runs it with plain goroutines, and they are part of the mix.
func eachCrew(t *testing.T, boundOnly bool, test func(t *testing.T, hire crew)) {
	kinds := []func(testing.TB) *actor.Actor{
		func(t testing.TB) *actor.Actor { return actor.Bound(t, parker.WithMode(parker.Exact)) },
		func(t testing.TB) *actor.Actor { return actor.Bound(t, parker.WithMode(parker.Adaptive)) },
		actor.Plain,
	}
	if boundOnly {
		kinds = kinds[:2]
	}
	for i, kind := range kinds {
		t.Run([]string{"Exact", "Adaptive", "plain"}[i], func(t *testing.T) {
			test(t, func() *actor.Actor { return kind(t) })
		})
	}
	t.Run("mix", func(t *testing.T) {
		hired := 0
		test(t, func() *actor.Actor { hired++; return kinds[hired%len(kinds)](t) })
	})
}

func eachFairness(t *testing.T, test func(t *testing.T, f locks.Fairness)) {
	for _, f := range []locks.Fairness{locks.Barging, locks.Fair} {
		t.Run(f.String(), func(t *testing.T) { test(t, f) })
	}
}

type queued interface{ QueueLength() int }

func awaitQueue(q queued, length int) {
	testkit.WaitFor(fmt.Sprint("a queue of ", length), func() bool { return q.QueueLength() == length })
}

// queueUp has a begin step, and returns once it is the newest in q, and asleep if it is bound.
func queueUp[T any](q queued, a *actor.Actor, step func() T) *actor.Call[T] {
	length := q.QueueLength()
	call := actor.Begin(a, step)
	awaitQueue(q, length+1)
	if a.Thread != nil {
		a.AwaitSleep()
	}
	return call
}

// noError adapts a step that has no result.
func noError(step func()) func() error { return func() error { step(); return nil } }

func deadContext() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

// together runs work on n actors at once.
func together(hire crew, n int, work func(index int)) {
	var ready sync.WaitGroup
	ready.Add(n)
	var calls []*actor.Call[struct{}]
	for i := range n {
		calls = append(calls, hire().Go(func() { ready.Done(); ready.Wait(); work(i) }))
	}
	for _, call := range calls {
		call.Wait()
	}
}

// room counts who is inside, since under -race a cgo call can hide a failure of exclusion.
type room struct {
	inside atomic.Int32
	visits int
}

func (r *room) visit(t *testing.T, meanwhile func()) {
	if r.inside.Add(1) != 1 {
		t.Error("two are inside")
	}
	r.visits++
	meanwhile()
	r.inside.Add(-1)
}

func panicsInvalid(t *testing.T, want string, f func()) {
	t.Helper()
	defer func() {
		err, _ := recover().(error)
		assert.ErrorIs(t, err, locks.ErrInvalidArgument)
		assert.ErrorContains(t, err, want)
	}()
	f()
}

// scaled is n, or much less with -short.
func scaled(n int) int {
	if testing.Short() {
		return n / 20
	}
	return n
}
