package executor_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
)

func TestShutdownInTimeIsClose(t *testing.T) {
	e := start(t)
	future := submit(t, e, nothing)
	assert.NoError(t, outcome(spawn(func() error { return e.Shutdown(t.Context()) })))
	assert.NoError(t, settled(future))
	assert.Equal(t, parker.Terminated, e.Thread().State())

	dead, cancel := context.WithCancel(background)
	cancel()
	assert.NoError(t, e.Shutdown(dead))
}

func TestShutdownGivesUpOnWhatIsQueued(t *testing.T) {
	forEachCaller(t, func(t *testing.T, spawn func(func() error) <-chan error) {
		e := start(t)
		occupy(t, e)
		future := submit(t, e, mustNotRun(t))
		require.NoError(t, e.Post(mustNotRun(t)))
		waiting := spawn(func() error { return e.Do(background, mustNotRun(t)) })
		awaitQueued(e, 3)
		ctx, cancel := context.WithCancel(background)
		result := spawn(func() error { return e.Shutdown(ctx) })
		cancel()
		assert.Equal(t, context.Canceled, outcome(result))
		assert.True(t, future.IsDone())
		assert.Equal(t, executor.ErrClosed, settled(future))
		assert.Equal(t, executor.ErrClosed, outcome(waiting))
		assert.Zero(t, e.QueueLength())
	})
}

func TestShutdownWaitsThroughInterrupts(t *testing.T) {
	e := start(t)
	occupy(t, e)
	ctx, cancel := context.WithCancel(background)
	caller, result := spawnBound(t, func() error { return e.Shutdown(ctx) })
	awaitParkedOn(caller, e)
	caller.Interrupt()
	testkit.WaitFor("the caller to notice", func() bool { return !caller.IsInterrupted() })
	cancel()
	assert.Equal(t, context.Canceled, outcome(result))
	assert.True(t, caller.IsInterrupted())
}
