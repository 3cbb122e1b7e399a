package executor_test

import (
	"context"
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/thread"
)

func TestDoAllocatesNothingAndCallsNoC(t *testing.T) {
	testkit.NeedsExactAllocations(t)
	e := start(t)
	for _, procs := range []int{1, 2} {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
		for _, ctx := range []context.Context{background, t.Context()} {
			const calls = 2000
			var before, after runtime.MemStats
			cgoCalls := testkit.CgoCalls(func() {
				runtime.ReadMemStats(&before)
				for range calls {
					_ = e.Do(ctx, nothing)
				}
				runtime.ReadMemStats(&after)
			})
			assert.Zero(t, (after.Mallocs-before.Mallocs)/(calls/4), "warming up takes a few")
			assert.True(t, cgoCalls < calls/4 || thread.CurrentCallsC, "%d cgo calls", cgoCalls)
		}
	}
	require.NoError(t, parker.Run(func() {
		assert.Zero(t, testing.AllocsPerRun(5, func() { _ = e.Do(background, nothing) }), "a bound caller")
	}))
}

// A goroutine that waits on a sync.Cond uses no CPU and has no P.
func TestAnIdleExecutorSleepsInGo(t *testing.T) {
	e := start(t)
	for range 1000 {
		require.NoError(t, e.Do(background, nothing))
	}
	testkit.WaitFor("the thread to sleep", func() bool {
		return e.IsAsleep() && testkit.GoroutinesIn("[sync.Cond.Wait, locked to thread]") == 1
	})
}

func TestAnExecutorKeepsNothingOfItsCalls(t *testing.T) {
	e := start(t)
	var payloads []weak.Pointer[[64]byte]
	for i := range 200 {
		payload := new([64]byte)
		payloads = append(payloads, weak.Make(payload))
		if i < 10 {
			_, err := executor.Submit(t.Context(), e, func(context.Context) (*[64]byte, error) { return payload, nil })
			require.NoError(t, err)
		} else {
			require.NoError(t, e.Do(t.Context(), func() { payload[0]++ }))
		}
	}
	testkit.WaitFor("every payload to be collected", func() bool {
		runtime.GC()
		return !slices.ContainsFunc(payloads, func(p weak.Pointer[[64]byte]) bool { return p.Value() != nil })
	})
}

func TestWithdrawnCallsDoNotPileUp(t *testing.T) {
	e := start(t)
	occupy(t, e)
	submit(t, e, nothing)
	before := testkit.LiveHeap()
	for range 5000 {
		ctx, cancel := context.WithCancel(background)
		go cancel()
		require.Equal(t, context.Canceled, e.Do(ctx, nothing))
		future, err := executor.Submit(t.Context(), e, task(nothing))
		require.NoError(t, err)
		future.Cancel(false)
		require.Equal(t, 1, e.QueueLength())
	}
	assert.Less(t, testkit.LiveHeap()-before, int64(500<<10))
}
