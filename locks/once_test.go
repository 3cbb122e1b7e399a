package locks_test

import (
	"context"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

// beginOnce starts an attempt that ends with the function given to finish.
func beginOnce(o *locks.Once) (finish func(end func())) {
	begun, ends := make(chan struct{}), make(chan func())
	go func() {
		defer func() { _ = recover() }()
		o.Do(func() { close(begun); (<-ends)() })
	}()
	testkit.Receive("the attempt", begun)
	return func(end func()) { ends <- end }
}

func TestOnceMakesOthersWait(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		var o locks.Once
		never := func() { t.Error("ran twice") }
		finish, value := beginOnce(&o), 0
		calls := []*actor.Call[int]{
			queueUp(stackOf{&o}, hire(), func() int { o.Do(never); return value }),
			queueUp(stackOf{&o}, hire(), func() int { _ = o.DoContext(t.Context(), never); return value }),
			queueUp(stackOf{&o}, hire(), func() int { o.DoForce(func(bool) { never() }); return value }),
		}
		assert.False(t, o.TryDo(never))
		assert.ErrorIs(t, o.DoTimeout(never, 1), locks.ErrTimeout)
		assert.ErrorIs(t, o.DoContext(deadContext(), never), context.Canceled)
		assert.False(t, o.IsDone())
		finish(func() { value = 1 })
		for _, call := range calls {
			assert.Equal(t, 1, call.Result())
		}
		assert.True(t, o.TryDo(never))
	})
}

func TestOnceRaceHasOneWinner(t *testing.T) {
	all, runs := make([]locks.Once, 2000), make([]int, 2000)
	together(func() *actor.Actor { return actor.Plain(t) }, 3, func(int) {
		for i := range all {
			all[i].Do(func() { runs[i]++ })
			assert.Equal(t, 1, runs[i])
		}
	})
}

func TestOnceRefusesACallerThatLookedTooEarly(t *testing.T) {
	var o locks.Once
	finish := beginOnce(&o)
	assert.False(t, o.ClaimAsUntried(), "while another runs")
	finish(func() {})
	testkit.WaitFor("the attempt to end", o.IsDone)
	assert.False(t, o.ClaimAsUntried(), "once it is done")
	assert.True(t, o.IsDone())
}

func TestPoisonAndForcedRetry(t *testing.T) {
	for _, fail := range []func(){func() { panic("init") }, runtime.Goexit} {
		var o locks.Once
		never := func() { t.Error("ran while poisoned") }
		finish := beginOnce(&o)
		waiting := queueUp(stackOf{&o}, actor.Bound(t), func() error { return o.DoTimeout(never, forever) })
		finish(fail)
		assert.ErrorIs(t, waiting.Result(), locks.ErrPoisoned)
		assert.PanicsWithValue(t, locks.ErrPoisoned, func() { o.Do(never) })
		assert.PanicsWithValue(t, "again", func() { o.DoForce(func(bool) { panic("again") }) })
		o.DoForce(func(poisoned bool) { assert.True(t, poisoned) })
		assert.True(t, o.IsDone())
	}
}

func TestOnceMisuse(t *testing.T) {
	var o locks.Once
	panicsInvalid(t, "function is nil", func() { o.Do(nil) })
	actor.Bound(t).Do(func() {
		o.Do(func() { panicsInvalid(t, "wait for itself", func() { o.Do(func() {}) }) })
	})
	assert.True(t, o.IsDone())
}
