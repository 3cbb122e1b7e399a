package embedtest_test

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
	"github.com/go-parker/parker/verify/embedtest"
)

func TestCallbackFromAnUnattachedThreadIsAPlainGoroutine(t *testing.T) {
	c := embedtest.Spawn()
	defer c.End()
	c.Callback(func() {
		assert.Nil(t, parker.Current())
		assert.PanicsWithValue(t, parker.ErrNotBound, func() { parker.Park(nil) })
		assert.NoError(t, parker.Run(func() {
			assert.Equal(t, parker.Current().CPointer(), embedtest.Here.Current())
		}))
	})
	assert.Nil(t, c.Current(), "Run left the thread as it found it")
}

func TestRunInACallbackKeepsTheCThread(t *testing.T) {
	c, th := attached(t, parker.Exact)
	defer c.End()
	var inside, spawned *parker.Thread
	c.Callback(func() {
		assert.NoError(t, parker.Run(func() { inside = parker.Current() }))
		spawned = embedtest.Await(embedtest.Begin(parker.Current))
	})
	assert.Same(t, th, inside)
	assert.Nil(t, spawned, "a goroutine started in a callback is plain")
	assert.Equal(t, parker.Runnable, th.State())
}

func TestParkContextInACallback(t *testing.T) {
	eachMode(t, func(t *testing.T, mode parker.Mode) {
		c, th := attached(t, mode)
		defer c.End()
		ctx, cancel := context.WithCancel(t.Context())
		callback := beginCallback(c, func() { assert.Equal(t, parker.Canceled, parker.ParkContext(ctx, t)) })
		awaitSleep(th)
		assert.Same(t, t, th.Blocker())
		cancel()
		embedtest.Await(callback)

		parked := beginPark(c, th, false, 0) // the cancellation left nothing behind
		assert.Nil(t, th.Blocker())
		parker.Unpark(th)
		assert.Equal(t, parker.Unparked, embedtest.Await(parked).Reason)
	})
}

func TestLockTakenInOneCallbackIsHeldInTheNext(t *testing.T) {
	eachMode(t, func(t *testing.T, mode parker.Mode) {
		c, th := attached(t, mode)
		defer c.End()
		rival := actor.Bound(t)
		var lock locks.ReentrantLock

		c.Callback(lock.Lock)
		c.Callback(func() { assert.True(t, lock.TryLock()) })
		c.Callback(func() { assert.Equal(t, 2, lock.HoldCount()) })
		taking := rival.Go(lock.Lock)
		rival.AwaitSleep()
		c.Callback(lock.Unlock)
		assert.False(t, taking.Ended())
		c.Callback(lock.Unlock)
		taking.Wait()

		callback := beginCallback(c, func() { assert.ErrorIs(t, lock.LockContext(t.Context()), parker.ErrInterrupted) })
		awaitSleep(th)
		assert.Same(t, &lock, th.Blocker())
		embedtest.Here.Interrupt(th.CPointer())
		embedtest.Await(callback)
		rival.Do(lock.Unlock)
	})
}

func TestReadHoldTakenInOneCallbackIsHeldInTheNext(t *testing.T) {
	c, _ := attached(t, parker.Exact)
	defer c.End()
	var lock locks.ReentrantRWLock
	c.Callback(lock.RLock)
	c.Callback(func() { assert.Equal(t, 1, lock.RHoldCount()) })
	c.Callback(lock.RUnlock)
	assert.Zero(t, lock.TotalRHoldCount())
}

// The next thread is likely to get the same pthread_t, stack and place in the table of threads.
func TestNewCThreadInheritsNoLock(t *testing.T) {
	var lock locks.ReentrantLock
	owner, th := attached(t, parker.Exact)
	owner.Callback(lock.Lock)
	th.Interrupt()
	owner.End()
	th.Join()

	heir, _ := attached(t, parker.Exact)
	defer heir.End()
	heir.Callback(func() {
		assert.Zero(t, lock.HoldCount())
		assert.False(t, lock.TryLock())
	})
	parker.Unpark(th)
	assert.Equal(t, parker.TimedOut, poll(heir.Caller), "nor a permit or a flag")
}

func TestCThreadsAndGoroutinesExcludeEachOther(t *testing.T) {
	lock := locks.NewReentrantLock(locks.Fair)
	rounds := scaled(500)
	var inside atomic.Int32
	total := 0
	enter := func() {
		lock.Lock()
		assert.EqualValues(t, 1, inside.Add(1))
	}
	leave := func() {
		total++
		inside.Add(-1)
		lock.Unlock()
	}
	var players []<-chan bool
	play := func(c embedtest.Caller) bool {
		for range rounds {
			c.Callback(enter)
			c.Callback(leave)
		}
		return true
	}
	for _, mode := range actor.Modes {
		c, _ := attached(t, mode)
		defer c.End()
		players = append(players,
			embedtest.Begin(func() bool { return play(c.Caller) }),
			embedtest.Begin(func() bool { return parker.Run(func() { play(embedtest.Here) }, parker.WithMode(mode)) == nil }))
	}
	for _, player := range players {
		require.True(t, embedtest.Await(player))
	}
	assert.Equal(t, len(players)*rounds, total)
}
