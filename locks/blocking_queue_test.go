package locks_test

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

func eachBlockingQueue(t *testing.T, test func(t *testing.T, q *locks.BlockingQueue[int], hire crew)) {
	eachFairness(t, func(t *testing.T, f locks.Fairness) {
		eachCrew(t, false, func(t *testing.T, hire crew) { test(t, locks.NewBlockingQueue[int](2, f), hire) })
	})
}

func TestItemsAndPlacesGoStraightToTheLongestWaiter(t *testing.T) {
	eachBlockingQueue(t, func(t *testing.T, q *locks.BlockingQueue[int], hire crew) {
		a, b := hire(), hire()
		for i, call := range []*actor.Call[int]{queueUp(q, a, q.Take), queueUp(q, b, q.Take)} {
			q.Put(i)
			_, robbed := q.TryTake()
			require.False(t, robbed)
			assert.Equal(t, i, call.Result())
		}
		fill(q)
		first, second := queueUp(q, a, noError(func() { q.Put(3) })), queueUp(q, b, noError(func() { q.Put(4) }))
		assert.Equal(t, 1, q.Take())
		require.False(t, q.TryPut(9))
		first.Wait()
		assert.Equal(t, []int{2}, q.DrainN(1))
		require.False(t, q.TryPut(9))
		second.Wait()
		assert.Empty(t, q.DrainN(0))
		assert.Equal(t, []int{3, 4}, q.DrainN(5))
		panicsInvalid(t, "negative", func() { q.DrainN(-1) })
	})
}

func TestCloseEndsPutsAndLeavesTheItems(t *testing.T) {
	eachQueue(t, false, func(t *testing.T, q intQueue, hire crew) {
		items := fill(q)
		limited := queueUp(q, hire(), func() error { return q.PutContext(t.Context(), 8) })
		patient := queueUp(q, hire(), func() bool { return assert.PanicsWithValue(t, locks.ErrClosed, func() { q.Put(9) }) })
		q.Close()
		q.Close()
		assert.ErrorIs(t, limited.Result(), locks.ErrClosed)
		patient.Wait()
		if len(items) > 0 {
			assert.Equal(t, items[0], q.Take())
			items = items[1:]
		}
		assert.False(t, q.TryPut(9))
		assert.ErrorIs(t, q.PutTimeout(9, 0), locks.ErrClosed)
		assert.Equal(t, items, slices.Collect(q.All()))
		_, ok := q.TryTake()
		assert.False(t, ok)
		assert.ErrorIs(t, errorOf(q.TakeTimeout(0)), locks.ErrClosed)
		assert.PanicsWithValue(t, locks.ErrClosed, func() { q.Take() })
	})
}

func TestCloseEndsTakesAndLoops(t *testing.T) {
	eachQueue(t, false, func(t *testing.T, q intQueue, hire crew) {
		hire().Go(func() { q.Put(1); q.Put(2); q.Put(3) })
		for item := range q.All() {
			assert.Equal(t, 1, item)
			break
		}
		var last atomic.Int64
		loop := actor.Begin(hire(), func() (items []int) {
			for item := range q.All() {
				items = append(items, item)
				last.Store(int64(item))
			}
			return items
		})
		testkit.WaitFor("the last item", func() bool { return last.Load() == 3 })
		awaitQueue(q, 1)
		limited := queueUp(q, hire(), func() error { return errorOf(q.TakeTimeout(forever)) })
		q.Close()
		assert.Equal(t, []int{2, 3}, loop.Result())
		assert.ErrorIs(t, limited.Result(), locks.ErrClosed)
		assert.Zero(t, q.QueueLength())
	})
}

func TestCloseUnderLoadLosesNoItem(t *testing.T) {
	eachQueue(t, false, func(t *testing.T, q intQueue, hire crew) {
		var counts [4]int
		together(hire, len(counts), func(worker int) {
			var err error
			for round := 0; err != locks.ErrClosed; round++ { //nolint:errorlint // it is never wrapped
				if brief := time.Duration(round%5) * time.Microsecond; worker < 2 {
					err = q.PutTimeout(round, brief)
				} else {
					_, err = q.TakeTimeout(brief)
				}
				if err == nil {
					if counts[worker]++; counts[worker] == 50 {
						q.Close()
					}
				}
			}
		})
		assert.Equal(t, counts[0]+counts[1], counts[2]+counts[3])
	})
}

func TestQueueKeepsNothingOfADrainedBacklog(t *testing.T) {
	var q locks.BlockingQueue[*[1024]byte]
	before := testkit.LiveHeap()
	for range 10_000 {
		q.Put(new([1024]byte))
	}
	q.DrainN(5000)
	for q.Len() > 0 {
		q.Take()
	}
	assert.Less(t, testkit.LiveHeap()-before, int64(200<<10))
	assert.Zero(t, q.Len())
}
