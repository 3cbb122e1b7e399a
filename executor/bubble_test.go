package executor_test

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
)

// inChild is for tests whose failure is a fatal error, or a hang that no watchdog in a bubble can time.
func inChild(t *testing.T, body func()) {
	testkit.InChild(t, func() {
		defer time.AfterFunc(testkit.Patience, func() { panic("hang") }).Stop()
		body()
	}, noExitDelay)
}

func callFromMany(t *testing.T, e *executor.Executor) {
	ctx, cancel := context.WithCancel(background)
	defer cancel()
	var callers sync.WaitGroup
	total := 0
	for _, ctx := range []context.Context{background, ctx, background, ctx} {
		callers.Go(func() {
			for range 10 {
				assert.NoError(t, e.Do(ctx, func() { total++ }))
			}
		})
	}
	callers.Wait()
	assert.Equal(t, 40, total)
}

func TestAnExecutorInABubbleRunsOnItsClock(t *testing.T) {
	inChild(t, func() {
		outside := start(t)
		for range 3 { // pooled calls go from each bubble to the outside, and on to the next
			synctest.Test(t, func(t *testing.T) {
				e, err := executor.New()
				require.NoError(t, err)
				defer e.Close()
				callFromMany(t, e)

				began := time.Now()
				slow := submit(t, e, func() { time.Sleep(time.Hour) })
				ctx, cancel := context.WithTimeout(background, time.Minute)
				defer cancel()
				assert.Equal(t, context.DeadlineExceeded, e.Do(ctx, mustNotRun(t)))
				assert.Equal(t, time.Minute, time.Since(began))
				assert.NoError(t, e.Do(background, nothing))
				assert.Equal(t, time.Hour, time.Since(began))
				assert.True(t, slow.IsDone())
				synctest.Wait() // the idle thread blocks durably
			})
			callFromMany(t, outside)
		}
	})
}

func TestAnExecutorOutsideServesBubbles(t *testing.T) {
	inChild(t, func() {
		e := start(t)
		for range 3 {
			synctest.Test(t, func(t *testing.T) {
				callFromMany(t, e)
				assert.ErrorContains(t, panicOf(func() { submit(t, e, nothing) }), "make the Executor in the bubble")
			})
			callFromMany(t, e)
		}
		synctest.Test(t, func(*testing.T) { e.Close() })
	})
}

func TestAnExecutorOfABubbleRefusesOutsiders(t *testing.T) {
	inChild(t, func() {
		var e *executor.Executor
		synctest.Test(t, func(t *testing.T) {
			var err error
			e, err = executor.New()
			require.NoError(t, err)
			e.Close()
		})
		assert.ErrorContains(t, panicOf(func() { _ = e.Do(background, nothing) }), "make it outside the bubble")
	})
}
