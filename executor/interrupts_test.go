package executor_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/locks"
)

// The two ways in which a queued call runs inside another.
func forEachNesting(t *testing.T, test func(t *testing.T, e *executor.Executor, run func(*locks.Future[int]))) {
	t.Run("Run", func(t *testing.T) { test(t, start(t), (*locks.Future[int]).Run) })
	t.Run("RunQueued", func(t *testing.T) {
		e := start(t)
		test(t, e, func(*locks.Future[int]) { e.RunQueued() })
	})
}

func assertNotInterrupted(t *testing.T) {
	t.Helper()
	assert.Equal(t, parker.TimedOut, parker.ParkUntil(nil, longAgo))
}

func TestCancelOfAnInnerCallReachesNoOther(t *testing.T) {
	forEachNesting(t, func(t *testing.T, e *executor.Executor, run func(*locks.Future[int])) {
		require.NoError(t, do(e, func() {
			var first *locks.Future[int]
			first = submit(t, e, func() {
				first.Cancel(true)
				assert.True(t, parker.ClearInterrupt())
			})
			second := submit(t, e, func() { assertNotInterrupted(t) })
			run(first)
			run(second)
			assert.NoError(t, settled(second))
			assertNotInterrupted(t)
		}))
	})
}

func TestCancelOfAnOuterCallWaitsForIt(t *testing.T) {
	forEachNesting(t, func(t *testing.T, e *executor.Executor, run func(*locks.Future[int])) {
		release := occupy(t, e)
		var outer *locks.Future[int]
		outer, err := executor.Submit(background, e, func(ctx context.Context) (int, error) {
			inner, _ := executor.Submit(background, e, func(own context.Context) (int, error) {
				outer.Cancel(true)
				<-ctx.Done()
				assertNotInterrupted(t)
				return 0, own.Err()
			})
			run(inner)
			assert.NoError(t, settled(inner))
			assert.True(t, parker.Current().IsInterrupted())
			return 0, nil
		})
		require.NoError(t, err)
		release()
		assert.Equal(t, locks.ErrCanceled, settled(outer))
		assertCleanThread(t, e)
	})
}

func TestAnOuterCallGetsItsOwnFlagBack(t *testing.T) {
	forEachNesting(t, func(t *testing.T, e *executor.Executor, run func(*locks.Future[int])) {
		require.NoError(t, do(e, func() {
			run(submit(t, e, e.Thread().Interrupt))
			assertNotInterrupted(t)

			inner := submit(t, e, func() { assertNotInterrupted(t) })
			e.Thread().Interrupt()
			run(inner)
			assert.True(t, inner.IsDone())
			assert.True(t, e.Thread().IsInterrupted())
		}))
	})
}
