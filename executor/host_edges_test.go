package executor_test

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

// g_main_context_invoke is such a hook: on the loop's thread it calls at once.
func TestAHookThatCallsRunQueuedIsRefused(t *testing.T) {
	captureLog(t)
	k := newToolkit()
	queued := make(chan struct{})
	k.host(func() {
		if parker.Current() == k.Thread() {
			k.RunQueued()
		}
	}, func() {
		<-queued
		k.RunQueued()
	})
	require.NoError(t, k.Post(nothing))
	require.NoError(t, k.Post(nothing))
	close(queued)
	assert.ErrorContains(t, outcome(k.ended), "have it only schedule that")
}

func TestTheLastCallsOfHostHaveTheirOwnFlag(t *testing.T) {
	for _, hostHasFlag := range []bool{false, true} {
		require.NoError(t, parker.Run(func() {
			require.NoError(t, executor.Host(nil, func(e *executor.Executor) {
				if hostHasFlag {
					e.Thread().Interrupt()
					assert.NoError(t, e.Post(nothing))
				} else {
					assert.NoError(t, e.Post(e.Thread().Interrupt))
				}
			}))
			assert.Equal(t, hostHasFlag, parker.ClearInterrupt())
		}))
	}
}

func TestCancelOfAJobSparesTheCallsThatItHosts(t *testing.T) {
	outer := start(t)
	begun, canceled := make(chan struct{}), make(chan struct{})
	var callWasHit, jobWasHit bool
	job := submit(t, outer, func() {
		assert.NoError(t, executor.Host(nil, func(e *executor.Executor) {
			assert.NoError(t, e.Post(func() {
				close(begun)
				<-canceled
				callWasHit = e.Thread().IsInterrupted()
			}))
			e.RunQueued()
		}))
		jobWasHit = outer.Thread().IsInterrupted()
	})
	testkit.Receive("the hosted call", begun)
	job.Cancel(true)
	close(canceled)
	require.NoError(t, do(outer, nothing))
	assert.False(t, callWasHit)
	assert.True(t, jobWasHit)
}

func TestAListenerMayCloseWhenTheHookHasFailed(t *testing.T) {
	captureLog(t)
	k := newToolkit()
	entered, listening := make(chan struct{}), make(chan struct{})
	var failed atomic.Bool
	k.host(func() {
		if !failed.Swap(true) {
			close(entered)
			<-listening
			panic("once")
		}
		k.wake()
	}, k.turn)
	first := spawn(func() error { return k.Do(context.Background(), nothing) })
	testkit.Receive("the hook", entered)
	submit(t, k.Executor, nothing).AddListener(func(int, error) { k.Close() })
	close(listening)
	assert.ErrorIs(t, outcome(first), executor.ErrClosed)
	assert.Error(t, outcome(k.ended))
}

func TestCloseReachesALoopWhoseOwnDialogTookTheWakeUp(t *testing.T) {
	k := newToolkit()
	k.host(k.wake, func() {
		k.RemindAfter(time.Millisecond)
		k.turn() // the dialog
		k.turn()
	})
	closeOrHang(k.Executor)
	assert.NoError(t, outcome(k.ended))
}

func TestTheLoopsOwnDoMaySwallowTheWakeUp(t *testing.T) {
	k := newToolkit()
	k.host(k.wake, func() {
		assert.NoError(t, k.Do(context.Background(), func() { <-k.events }))
		k.turn()
	})
	assert.NoError(t, do(k.Executor, nothing))
	closeOrHang(k.Executor)
}

func TestAJobThatWasRunAndResetRunsAgainInItsTurn(t *testing.T) {
	e, runs := start(t), 0
	var job *locks.Future[int]
	require.NoError(t, do(e, func() {
		job = submit(t, e, func() { runs++ })
		assert.True(t, job.RunAndReset())
	}))
	require.NoError(t, settled(job))
	assert.Equal(t, 2, runs)
}
