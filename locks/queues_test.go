package locks_test

import (
	"context"
	"iter"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

type intQueue interface {
	queued
	Put(int)
	TryPut(int) bool
	PutContext(context.Context, int) error
	PutTimeout(int, time.Duration) error
	Take() int
	TryTake() (int, bool)
	TakeContext(context.Context) (int, error)
	TakeTimeout(time.Duration) (int, error)
	Drain() []int
	All() iter.Seq[int]
	Close()
}

func eachQueue(t *testing.T, boundOnly bool, test func(t *testing.T, q intQueue, hire crew)) {
	eachFairness(t, func(t *testing.T, f locks.Fairness) {
		t.Run("Blocking", func(t *testing.T) {
			eachCrew(t, boundOnly, func(t *testing.T, hire crew) { test(t, locks.NewBlockingQueue[int](2, f), hire) })
		})
		t.Run("Synchronous", func(t *testing.T) {
			eachCrew(t, boundOnly, func(t *testing.T, hire crew) { test(t, locks.NewSynchronousQueue[int](f), hire) })
		})
	})
}

func errorOf[T any](_ T, err error) error { return err }

func fill(q intQueue) (items []int) {
	for q.TryPut(len(items) + 1) {
		items = append(items, len(items)+1)
	}
	return items
}

func TestQueueLimitsDeliverNothing(t *testing.T) {
	eachQueue(t, false, func(t *testing.T, q intQueue, hire crew) {
		a := hire()
		a.Do(func() {
			assert.ErrorIs(t, q.PutContext(deadContext(), 9), context.Canceled)
			assert.ErrorIs(t, errorOf(q.TakeTimeout(0)), locks.ErrTimeout)
			assert.ErrorIs(t, errorOf(q.TakeTimeout(time.Microsecond)), locks.ErrTimeout)
		})
		items := fill(q)
		ctx, cancel := context.WithCancel(t.Context())
		call := queueUp(q, a, func() error { return q.PutContext(ctx, 9) })
		cancel()
		assert.ErrorIs(t, call.Result(), context.Canceled)
		assert.ErrorIs(t, actor.Get(a, func() error { return q.PutTimeout(9, time.Microsecond) }), locks.ErrTimeout)
		assert.Zero(t, q.QueueLength())
		assert.Equal(t, items, q.Drain())
		_, ok := q.TryTake()
		assert.False(t, ok)
	})
}

func TestQueueInterrupts(t *testing.T) {
	eachQueue(t, true, func(t *testing.T, q intQueue, hire crew) {
		a := hire()
		limited := queueUp(q, a, func() error { return errorOf(q.TakeContext(t.Context())) })
		a.Interrupt()
		assert.ErrorIs(t, limited.Result(), parker.ErrInterrupted)

		a.Interrupt()
		assert.ErrorIs(t, actor.Get(a, func() error { return errorOf(q.TakeTimeout(0)) }), parker.ErrInterrupted)

		patient := queueUp(q, a, q.Take)
		a.Interrupt()
		a.AwaitSleep()
		q.Put(7)
		assert.Equal(t, 7, patient.Result())
		assert.True(t, a.IsInterrupted())
	})
}

func TestQueueDeliversEachItemOnceDespiteTimeouts(t *testing.T) {
	eachQueue(t, false, func(t *testing.T, q intQueue, hire crew) {
		const each = 100
		var seen [2 * each]atomic.Int32
		together(hire, 4, func(worker int) {
			for i := range each {
				brief := time.Duration(i%10) * time.Microsecond
				if item := worker*each + i; worker < 2 {
					if i%2 == 0 || q.PutTimeout(item, brief) != nil {
						q.Put(item)
					}
				} else if item, err := q.TakeTimeout(brief); err == nil {
					seen[item].Add(1)
				} else {
					seen[q.Take()].Add(1)
				}
			}
		})
		for item := range seen {
			require.EqualValues(t, 1, seen[item].Load(), item)
		}
	})
}

func TestUnboundedQueueKeepsOrderAsItGrowsAndShrinks(t *testing.T) {
	for _, q := range []*locks.BlockingQueue[int]{{}, locks.NewBlockingQueue[int](locks.Unbounded, locks.Fair)} {
		assert.Equal(t, locks.Unbounded, q.Cap())
		put, taken := 0, 0
		for _, burst := range []int{10, -7, 100, -90, 500, -513} {
			for ; burst > 0; burst, put = burst-1, put+1 {
				require.True(t, q.TryPut(put))
			}
			for ; burst < 0; burst, taken = burst+1, taken+1 {
				oldest, _ := q.Peek()
				require.Equal(t, []int{taken, taken}, []int{oldest, q.Take()})
			}
			assert.Equal(t, put-taken, q.Len())
		}
	}
	panicsInvalid(t, "capacity 0", func() { locks.NewBlockingQueue[int](0, locks.Fair) })
}

func TestSynchronousQueueOrder(t *testing.T) {
	for f, want := range map[locks.Fairness][]int{locks.Fair: {0, 1, 2}, locks.Barging: {2, 1, 0}} {
		q := locks.NewSynchronousQueue[int](f)
		for i := range 3 {
			queueUp(q, actor.Plain(t), noError(func() { q.Put(i) }))
		}
		assert.False(t, q.TryPut(9))
		assert.Equal(t, want, q.Drain())
	}
}

func TestSynchronousQueueWithTheFlagSetAndAPartnerWaiting(t *testing.T) {
	var q locks.SynchronousQueue[int]
	a := actor.Bound(t)
	for range 2 {
		queueUp(&q, actor.Plain(t), q.Take)
	}
	a.Interrupt()
	a.Do(func() {
		assert.True(t, q.TryPut(1))
		assert.ErrorIs(t, q.PutContext(t.Context(), 2), parker.ErrInterrupted)
		a.Interrupt()
		assert.NoError(t, q.PutTimeout(3, 0))
		assert.True(t, a.IsInterrupted())
	})
}

func TestMatchedWaiterSucceedsEvenIfInterrupted(t *testing.T) {
	var q locks.SynchronousQueue[int]
	a := actor.Bound(t)
	resume := pauseAfterPark(t, a)
	call := queueUp(&q, a, func() error { return q.PutContext(t.Context(), 5) })
	a.Interrupt()
	assert.Equal(t, 5, q.Take())
	resume()
	assert.NoError(t, call.Result())
	assert.True(t, a.IsInterrupted())
}

func TestSynchronousQueueDrainN(t *testing.T) {
	q := locks.NewSynchronousQueue[int](locks.Fair)
	for i := range 3 {
		queueUp(q, actor.Plain(t), noError(func() { q.Put(i) }))
	}
	assert.Empty(t, q.DrainN(0))
	assert.Equal(t, []int{0, 1}, q.DrainN(2))
	assert.Equal(t, []int{2}, q.DrainN(5))
	taker := queueUp(q, actor.Plain(t), q.Take)
	assert.Empty(t, q.DrainN(1))
	q.Put(3)
	assert.Equal(t, 3, taker.Result())
	panicsInvalid(t, "negative", func() { q.DrainN(-1) })
}

func TestClosedIsToldFromEmptyWithoutWaiting(t *testing.T) {
	eachQueue(t, false, func(t *testing.T, q intQueue, hire crew) {
		hire().Do(func() {
			assert.ErrorIs(t, errorOf(q.TakeTimeout(0)), locks.ErrTimeout)
			q.Close()
			assert.ErrorIs(t, errorOf(q.TakeTimeout(0)), locks.ErrClosed)
		})
	})
}
