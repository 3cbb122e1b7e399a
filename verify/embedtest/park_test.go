package embedtest_test

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/verify/embedtest"
)

func TestPermitsFromBothLanguagesDoNotAddUp(t *testing.T) {
	eachMode(t, func(t *testing.T, mode parker.Mode) {
		c, th := attached(t, mode)
		defer c.End()
		assert.Equal(t, parker.TimedOut, poll(c.Caller), "a new thread has no permit")

		parker.Unpark(th)
		embedtest.Here.Unpark(th.CPointer())
		c.Unpark(th.CPointer())
		assert.Equal(t, parker.Unparked, c.Park(false, 0).Reason)
		assert.Equal(t, parker.TimedOut, poll(c.Caller))

		c.Unpark(th.CPointer())
		c.Callback(func() { assert.Equal(t, parker.Unparked, parker.Park(nil)) })
		assert.Equal(t, parker.TimedOut, poll(c.Caller), "Go's park took the permit of C's")
	})
}

func TestEachWakerEndsEachParkOfACThread(t *testing.T) {
	stranger := embedtest.Spawn()
	defer stranger.End()
	wakers := []struct {
		name string
		wake func(*parker.Thread)
		want parker.Reason
	}{
		{"Unpark", parker.Unpark, parker.Unparked},
		{"Interrupt", (*parker.Thread).Interrupt, parker.Interrupted},
		{"parker_unpark", func(th *parker.Thread) { stranger.Unpark(th.CPointer()) }, parker.Unparked},
		{"parker_interrupt", func(th *parker.Thread) { stranger.Interrupt(th.CPointer()) }, parker.Interrupted},
	}
	parks := []struct {
		absolute bool
		time     int64
		state    parker.State
	}{
		{false, 0, parker.Waiting},
		{false, int64(time.Hour), parker.TimedWaiting},
		{false, math.MaxInt64, parker.TimedWaiting},
		{true, time.Now().Add(time.Hour).UnixMilli(), parker.TimedWaiting},
		{true, math.MaxInt64, parker.TimedWaiting},
	}
	eachMode(t, func(t *testing.T, mode parker.Mode) {
		c, th := attached(t, mode)
		defer c.End()
		for _, waker := range wakers {
			for _, park := range parks {
				parked := beginPark(c, th, park.absolute, park.time)
				assert.Equal(t, park.state, th.State(), "%v", park)
				waker.wake(th)
				assert.Equal(t, waker.want, embedtest.Await(parked).Reason, "%s of %v", waker.name, park)
				assert.Equal(t, parker.Runnable, th.State())
				assert.Equal(t, waker.want == parker.Interrupted, c.ClearInterrupt())
				assert.Equal(t, parker.TimedOut, poll(c.Caller), "the park used up the permit")
			}
		}
	})
}

func TestTimesOfACPark(t *testing.T) {
	eachMode(t, func(t *testing.T, mode parker.Mode) {
		c, th := attached(t, mode)
		defer c.End()
		for absolute, over := range map[bool][]int64{false: {math.MinInt64, -1, 1}, true: {math.MinInt64, -1, 0, 1}} {
			for _, when := range over {
				assert.Equal(t, parker.TimedOut, c.Park(absolute, when).Reason, "%v %d", absolute, when)
				parker.Unpark(th)
				assert.Equal(t, parker.Unparked, c.Park(absolute, when).Reason, "%v %d", absolute, when)
			}
		}

		const wait = 3 * time.Millisecond
		start := time.Now()
		assert.Equal(t, parker.TimedOut, c.Park(false, int64(wait)).Reason)
		assert.GreaterOrEqual(t, time.Since(start), wait)

		deadline := time.Now().Add(wait).UnixMilli()
		assert.Equal(t, parker.TimedOut, c.Park(true, deadline).Reason)
		assert.GreaterOrEqual(t, embedtest.WallClock(), deadline)
	})
}

func TestBothLanguagesShareTheInterruptFlag(t *testing.T) {
	eachMode(t, func(t *testing.T, mode parker.Mode) {
		c, th := attached(t, mode)
		defer c.End()

		th.Interrupt()
		assert.True(t, c.ClearInterrupt())
		assert.False(t, th.IsInterrupted())
		assert.False(t, c.ClearInterrupt())
		assert.Equal(t, parker.Unparked, poll(c.Caller), "the interrupt's permit stays")

		c.Interrupt(th.CPointer())
		for range 2 {
			assert.Equal(t, parker.Interrupted, c.Park(false, 0).Reason)
			assert.True(t, th.IsInterrupted())
		}
		c.Callback(func() { assert.True(t, parker.ClearInterrupt()) })
		assert.Equal(t, parker.TimedOut, poll(c.Caller))
	})
}

func TestCThreadWakesABoundGoroutine(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		a := actor.Bound(t, mode)
		c := embedtest.Spawn()
		defer c.End()
		for _, park := range []func() parker.Reason{
			func() parker.Reason { return parker.Park(nil) },
			func() parker.Reason { return parker.ParkContext(t.Context(), nil) },
			func() parker.Reason { return embedtest.Here.Park(false, 0).Reason },
		} {
			call := actor.Begin(a, park)
			a.AwaitSleep()
			c.Unpark(a.CPointer())
			assert.Equal(t, parker.Unparked, call.Result())

			call = actor.Begin(a, park)
			a.AwaitSleep()
			c.Interrupt(a.CPointer())
			assert.Equal(t, parker.Interrupted, call.Result())
			assert.True(t, actor.Get(a, parker.ClearInterrupt))
		}
	})
}

func TestSetModeTakesEffect(t *testing.T) {
	c, th := attached(t, parker.Adaptive)
	defer c.End()
	mode := func() parker.Mode { return parker.Mode((*thread.Record)(th).Words().Mode.Load()) }
	assert.Equal(t, parker.Adaptive, mode())
	for _, unknown := range []parker.Mode{-1, 2} {
		assert.ErrorIs(t, c.SetMode(unknown), syscall.EINVAL)
		assert.Equal(t, parker.Adaptive, mode())
	}
	parker.Unpark(th)
	require.NoError(t, c.SetMode(parker.Exact))
	assert.Equal(t, parker.Exact, mode())
	assert.Equal(t, parker.Unparked, poll(c.Caller), "the permit outlasts the change")
}

// unparksOf returns Go's unpark of th and C's.
func unparksOf(th *parker.Thread) []func() {
	return []func(){
		func() { parker.Unpark(th) },
		func() { embedtest.Here.Unpark(th.CPointer()) },
	}
}

// An unparker may read Adaptive just before the owner turns Exact and sleeps. That is too narrow to
// hit by chance, so this shows it the old value.
func TestUnparkThatReadTheOldModeStillWakes(t *testing.T) {
	c, th := attached(t, parker.Adaptive)
	defer c.End()
	for _, unpark := range unparksOf(th) {
		require.NoError(t, c.SetMode(parker.Adaptive))
		require.NoError(t, c.SetMode(parker.Exact))
		parked := beginPark(c, th, false, 0)
		(*thread.Record)(th).Words().Mode.Store(uint32(parker.Adaptive))
		unpark()
		assert.Equal(t, parker.Unparked, embedtest.Await(parked).Reason)
	}
}

// rally plays rounds between a bound goroutine and c. Nothing else wakes either, so one lost
// wake-up is a hang.
func rally(t *testing.T, c *embedtest.Pthread, th *parker.Thread, goMode parker.Option, flipMode bool) {
	a := actor.Bound(t, goMode)
	r := embedtest.NewRally(a.Thread)
	defer r.Free()
	echo := embedtest.Begin(func() bool { c.Echo(r, flipMode); return true })
	rounds, unparks := scaled(3000), unparksOf(th)
	a.Do(func() {
		for round := range rounds {
			r.Ball().Add(1)
			unparks[round/2%2]() // so that each meets both of the flipping modes
			for r.Ball().Load()%2 == 1 {
				parker.Park(nil)
			}
		}
	})
	th.Interrupt()
	embedtest.Await(echo)
	assert.EqualValues(t, 2*rounds, r.Ball().Load())
}

func TestRallyBetweenGoAndC(t *testing.T) {
	eachMode(t, func(t *testing.T, cMode parker.Mode) {
		actor.EachMode(t, func(t *testing.T, goMode parker.Option) {
			c, th := attached(t, cMode)
			defer c.End()
			rally(t, c, th, goMode, false)
		})
	})
}

func TestSetModeLosesNoUnpark(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, goMode parker.Option) {
		c, th := attached(t, parker.Exact)
		defer c.End()
		rally(t, c, th, goMode, true)
	})
}

// The bystanders act on a mode that may be stale by the time they give the permit.
func TestSetModeAmidUnparksFromBystanders(t *testing.T) {
	c, th := attached(t, parker.Exact)
	defer c.End()
	var stop atomic.Bool
	var bystanders sync.WaitGroup
	for _, unpark := range unparksOf(th) {
		bystanders.Go(func() {
			for !stop.Load() {
				unpark()
				time.Sleep(time.Microsecond)
			}
		})
	}
	rally(t, c, th, parker.WithMode(parker.Exact), true)
	stop.Store(true)
	bystanders.Wait()
}

func TestUnparkRacesWithTheEndOfACThread(t *testing.T) {
	eachMode(t, func(t *testing.T, mode parker.Mode) {
		for range scaled(100) {
			c, th := attached(t, mode)
			waker := embedtest.Begin(func() bool {
				for th.State() != parker.Terminated {
					parker.Unpark(th)
					embedtest.Here.Interrupt(th.CPointer())
					runtime.Gosched()
				}
				return true
			})
			c.End()
			embedtest.Await(waker)
			testkit.Receive("Done", th.Done())
			assert.Equal(t, parker.Terminated, th.State())
		}
	})
}
