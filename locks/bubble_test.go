package locks_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

// The same values, and whatever their waits leave in pools, are used in bubbles and outside in turn.
func TestWaitsMoveInAndOutOfBubbles(t *testing.T) {
	var m locks.Mutex
	var s locks.Semaphore
	var q locks.BlockingQueue[int]
	c := m.NewCondition()
	waitEveryWay := func(t *testing.T, d time.Duration) {
		start := time.Now()
		m.Lock()
		assert.ErrorIs(t, m.LockTimeout(d), locks.ErrTimeout)
		assert.ErrorIs(t, c.AwaitTimeout(d), locks.ErrTimeout)
		time.AfterFunc(d, func() { m.Lock(); c.Signal(); m.Unlock() })
		c.Await()
		m.Unlock()
		ctx, cancel := context.WithTimeout(t.Context(), d)
		defer cancel()
		assert.ErrorIs(t, s.AcquireContext(ctx, 1), context.DeadlineExceeded)
		time.AfterFunc(d, func() { q.Put(1) })
		assert.NoError(t, errorOf(q.TakeContext(t.Context())))
		assert.GreaterOrEqual(t, time.Since(start), 5*d)
	}
	for range 3 {
		synctest.Test(t, func(t *testing.T) { waitEveryWay(t, time.Hour) })
		waitEveryWay(t, time.Millisecond)
	}
}

func TestWaiterOutsideIsWokenFromABubble(t *testing.T) {
	var q locks.BlockingQueue[int]
	patient := queueUp(&q, actor.Plain(t), q.Take)
	limited := queueUp(&q, actor.Plain(t), func() error { return errorOf(q.TakeTimeout(forever)) })
	synctest.Test(t, func(*testing.T) { q.Put(1); q.Put(2) })
	assert.Equal(t, 1, patient.Result())
	assert.NoError(t, limited.Result())
}
