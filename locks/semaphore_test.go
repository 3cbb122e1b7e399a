package locks_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

func TestSemaphoreCounts(t *testing.T) {
	s := locks.NewSemaphore(-2, locks.Barging)
	assert.False(t, s.TryAcquire(0), "zero is a real acquire")
	assert.False(t, s.TryAcquire(math.MaxInt), "no wraparound")
	s.Release(5)
	assert.False(t, s.TryAcquire(4))
	assert.True(t, s.TryAcquire(2))
	s.Reduce(4)
	assert.Equal(t, "Semaphore[Permits = -3]", s.String())

	a := actor.Bound(t)
	call := queueUp(s, a, noError(func() { s.Acquire(0) }))
	sleep := a.AwaitSleep()
	assert.Equal(t, -3, s.Drain())
	assert.Equal(t, sleep, a.AwaitSleep(), "Drain wakes nobody")
	s.Release(0)
	call.Wait()
}

func TestSemaphoreRefusesBadCounts(t *testing.T) {
	full, empty := locks.NewSemaphore(math.MaxInt-1, locks.Fair), locks.NewSemaphore(math.MinInt+1, locks.Fair)
	assert.PanicsWithValue(t, locks.ErrOverflow, func() { full.Release(2) })
	assert.PanicsWithValue(t, locks.ErrOverflow, func() { empty.Reduce(2) })
	a := actor.Bound(t)
	a.Interrupt()
	a.Do(func() {
		for _, misuse := range []func(int){
			full.Acquire, full.Release, full.Reduce, func(n int) { full.TryAcquire(n) },
			func(n int) { _ = full.AcquireContext(t.Context(), n) }, func(n int) { _ = full.AcquireTimeout(n, 0) },
		} {
			panicsInvalid(t, "-1 is negative", func() { misuse(-1) })
		}
	})
	assert.True(t, a.IsInterrupted(), "the count is checked before the flag")
	full.Release(1)
	empty.Reduce(1)
	assert.Equal(t, []int{math.MaxInt, math.MinInt}, []int{full.Available(), empty.Available()})
}

func TestLargeWaiterHoldsUpSmallOnesUntilItGivesUp(t *testing.T) {
	eachFairness(t, func(t *testing.T, f locks.Fairness) {
		eachCrew(t, false, func(t *testing.T, hire crew) {
			s := locks.NewSemaphore(0, f)
			ctx, cancel := context.WithCancel(t.Context())
			large := queueUp(s, hire(), func() error { return s.AcquireContext(ctx, 5) })
			var small []*actor.Call[error]
			for range 3 {
				small = append(small, queueUp(s, hire(), noError(func() { s.Acquire(1) })))
			}
			s.Release(4)
			assert.Equal(t, f == locks.Fair, s.AcquireTimeout(0, 0) != nil, "a fair zero respects the queue")
			assert.True(t, s.TryAcquire(1))
			assert.Equal(t, 4, s.QueueLength())
			cancel()
			assert.Error(t, large.Result())
			for _, call := range small {
				call.Wait()
			}
			assert.Zero(t, s.Available())
		})
	})
}

func TestLatch(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		l := locks.NewCountDownLatch(2)
		calls := []*actor.Call[error]{
			queueUp(l, hire(), noError(l.Await)),
			queueUp(l, hire(), func() error { return l.AwaitContext(t.Context()) }),
			queueUp(l, hire(), func() error { return l.AwaitTimeout(forever) }),
		}
		l.CountDown()
		assert.False(t, l.TryAwait())
		assert.ErrorIs(t, l.AwaitTimeout(1), locks.ErrTimeout)
		assert.Equal(t, "CountDownLatch[Count = 1]", l.String())
		l.CountDown()
		l.CountDown()
		for _, call := range calls {
			assert.NoError(t, call.Result())
		}
		assert.Zero(t, l.Count())
	})
}

func TestOpenLatchStillChecksTheFlagAndTheContext(t *testing.T) {
	var l locks.CountDownLatch
	assert.True(t, l.TryAwait())
	assert.ErrorIs(t, l.AwaitContext(deadContext()), context.Canceled)
	a := actor.Bound(t)
	a.Interrupt()
	assert.ErrorIs(t, actor.Get(a, func() error { return l.AwaitTimeout(forever) }), parker.ErrInterrupted)
	panicsInvalid(t, "-1 is negative", func() { locks.NewCountDownLatch(-1) })
}
