package parker_test

import (
	"context"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/freeze"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
)

func TestPlainGoroutineIsRefused(t *testing.T) {
	assert.Nil(t, parker.Current())
	for name, call := range map[string]func(){
		"Park":              func() { parker.Park(nil) },
		"ParkNanos":         func() { parker.ParkNanos(nil, 0) },
		"ParkUntil":         func() { parker.ParkUntil(nil, time.Time{}) },
		"ParkContext":       func() { parker.ParkContext(t.Context(), nil) },
		"SetCurrentBlocker": func() { parker.SetCurrentBlocker(t) },
		"ClearInterrupt":    func() { parker.ClearInterrupt() },
	} {
		assert.PanicsWithValue(t, parker.ErrNotBound, call, name)
	}
}

func TestStateBlockerAndCondvarOfEachPark(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		a := actor.Bound(t, mode)
		blocker := new(int)
		for _, c := range []struct {
			park    func() parker.Reason
			state   parker.State
			condvar thread.Branch
		}{
			{func() parker.Reason { return parker.Park(blocker) }, parker.Waiting, thread.WaitedRelative},
			{func() parker.Reason { return parker.ParkContext(t.Context(), blocker) }, parker.Waiting, thread.WaitedRelative},
			{func() parker.Reason { return parker.ParkNanos(blocker, time.Hour) }, parker.TimedWaiting, thread.WaitedRelative},
			{func() parker.Reason { return parker.ParkUntil(blocker, time.Now().Add(time.Hour)) }, parker.TimedWaiting, thread.WaitedAbsolute},
		} {
			call := actor.Begin(a, c.park)
			assert.Equal(t, c.condvar, a.AwaitSleep().Branch)
			assert.Equal(t, c.state, a.State())
			assert.Same(t, blocker, a.Blocker())
			parker.Unpark(a.Thread)
			assert.Equal(t, parker.Unparked, call.Result())
			assert.Equal(t, parker.Runnable, a.State())
			assert.Nil(t, a.Blocker())
		}
	})
}

func TestCurrentBlockerLastsUntilOverwritten(t *testing.T) {
	a := actor.Bound(t)
	a.Do(func() {
		parker.SetCurrentBlocker("mine")
		parker.ParkNanos(nil, 1)
		parker.Unpark(a.Thread)
		parker.Park(nil)
		parker.ParkNanos("other", 0)
		assert.Equal(t, "mine", a.Blocker(), "plain parks and ParkNanos(0) leave it")

		parker.ParkNanos("other", 1)
		assert.Nil(t, a.Blocker(), "it is cleared, not restored")

		parker.SetCurrentBlocker([]int{1})
		parker.Unpark(a.Thread)
		parker.Park(map[int]int{})
		assert.Nil(t, a.Blocker(), "also by a park that finds its permit")

		parker.SetCurrentBlocker("last")
	})
	a.Exit()
	assert.Equal(t, "last", a.Blocker())
}

func TestInterruptWakesAndUsesUpThePermit(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		a := actor.Bound(t, mode)
		for name, park := range longParks(t, boundPermit{}) {
			call := actor.Begin(a, park)
			a.AwaitSleep()
			a.Interrupt()
			assert.Equal(t, parker.Interrupted, call.Result(), name)
			assert.False(t, a.HasPermit(), name)
			assert.True(t, actor.Get(a, parker.ClearInterrupt), name)
			assert.False(t, actor.Get(a, parker.ClearInterrupt), name)
		}
	})
}

func TestNoParkWaitsWhileTheFlagIsSet(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		a := actor.Bound(t, mode)
		a.Interrupt()
		assert.Equal(t, parker.Interrupted, actor.Get(a, func() parker.Reason { return parker.ParkNanos(nil, 0) }))
		assert.True(t, a.HasPermit())
		for name, park := range longParks(t, boundPermit{}) {
			assert.Equal(t, parker.Interrupted, actor.Get(a, park), name)
			assert.False(t, a.HasPermit(), "the first eats the permit")
			assert.True(t, a.IsInterrupted())
		}
		a.Interrupt()
		assert.True(t, a.HasPermit(), "an interrupt unparks even if the flag is set")
	})
}

func TestClearInterruptLeavesThePermit(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		a := actor.Bound(t, mode)
		a.Interrupt()
		a.Do(func() {
			assert.True(t, parker.ClearInterrupt())
			assert.Equal(t, parker.Unparked, parker.Park(nil))
			assert.Equal(t, parker.TimedOut, parker.ParkNanos(nil, 1))
		})
	})
}

func TestInterruptComesBeforeCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := actor.Bound(t)
	a.Interrupt()
	for range 2 {
		assert.Equal(t, parker.Interrupted, actor.Get(a, func() parker.Reason { return parker.ParkContext(ctx, nil) }))
	}
}

func TestParkContextInABubbleEndsWithAContextFromOutside(t *testing.T) {
	testkit.InChild(t, func() {
		ctx, cancel := context.WithCancel(t.Context())
		ctx.Done() // so that its channel is made out here
		go func() {
			testkit.WaitFor("the park", func() bool {
				threads := parker.Threads()
				return len(threads) == 1 && threads[0].State() == parker.Waiting
			})
			cancel()
		}()
		synctest.Test(t, func(t *testing.T) {
			require.NoError(t, parker.Run(func() {
				assert.Equal(t, parker.Canceled, definite(func() parker.Reason { return parker.ParkContext(ctx, nil) }))
			}))
		})
	})
}

func TestParkContextEndsWithAContextThatGivesNoError(t *testing.T) {
	a := actor.Bound(t)
	ctx, end := testkit.LyingContext()
	park := func() parker.Reason { return parker.ParkContext(ctx, nil) }
	call := actor.Begin(a, park)
	a.AwaitSleep()
	end()
	assert.Equal(t, parker.Canceled, call.Result())
	assert.Equal(t, parker.Canceled, actor.Get(a, func() parker.Reason { return definite(park) }))
}

// Under -race, these fail unless a permit found in Go, and a flag, each give an edge.
func TestDataHandedOverWithoutACgoCall(t *testing.T) {
	for name, c := range map[string]struct {
		send    func(*parker.Thread)
		arrived func() bool
	}{
		"permit": {parker.Unpark, func() bool { return thread.Current().HasPermit() && parker.Park(nil) == parker.Unparked }},
		"flag":   {(*parker.Thread).Interrupt, parker.ClearInterrupt},
	} {
		a := actor.Bound(t, parker.WithMode(parker.Adaptive))
		data := ""
		call := actor.Begin(a, func() string {
			for !c.arrived() {
				runtime.Gosched()
			}
			return data
		})
		data = name
		c.send(a.Thread)
		assert.Equal(t, name, call.Result())
	}
}

func TestCgoAndAllocationBudget(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		testkit.InChild(t, func() { // where no other test's cleanups call C
			var findingThread, unparking int64
			if thread.CurrentCallsC {
				findingThread = 1
			}
			if strings.HasSuffix(t.Name(), "Exact") {
				unparking = 1
			}
			blocker := new(int)
			require.NoError(t, parker.Run(func() {
				self := parker.Current()
				for name, park := range map[string]func(){
					"Park":        func() { parker.Park(blocker) },
					"ParkNanos":   func() { parker.ParkNanos(blocker, 1) },
					"ParkUntil":   func() { parker.ParkUntil(blocker, time.UnixMilli(1)) },
					"ParkContext": func() { parker.ParkContext(context.Background(), blocker) },
				} {
					assert.Equal(t, unparking, testkit.CgoCalls(func() { parker.Unpark(self) }))
					assert.Equal(t, findingThread, testkit.CgoCalls(park), name)
					assert.Zero(t, testing.AllocsPerRun(20, func() { parker.Unpark(self); park() }), name)
				}
				assert.Equal(t, findingThread+1, testkit.CgoCalls(func() { parker.ParkNanos(blocker, 1) }))
				assert.Zero(t, testing.AllocsPerRun(20, func() {
					parker.ParkNanos(blocker, 1)
					parker.ParkUntil(blocker, time.UnixMilli(1))
				}))
			}, mode))
		})
	})
}

func TestNamesOfConstants(t *testing.T) {
	assert.Equal(t, "TimedOut", parker.TimedOut.String())
	assert.Equal(t, "Reason(0)", parker.Reason(0).String())
	assert.Equal(t, "TimedWaiting", parker.TimedWaiting.String())
	assert.Equal(t, "State(9)", parker.State(9).String())
	assert.Equal(t, "Adaptive", parker.Adaptive.String())
}

func TestAParkInCCannotFreezeTheProgram(t *testing.T) {
	testkit.InChild(t, func() {
		require.NoError(t, parker.Run(func() {
			before := freeze.Renewals.Load()
			testkit.WaitFor("a park to set the timers", func() bool {
				parker.ParkNanos(nil, 1)
				return freeze.Renewals.Load() > before
			})
		}))
	})
}
