package locks_test

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// A gateLock is a Mutex or an RWMutex.
type gateLock interface {
	fullLock
	Called() int
	Starving() bool
}

// stepThroughParks holds a at the end of each of its parks, until a send on the result.
func stepThroughParks(t *testing.T, a *actor.Actor) chan<- struct{} {
	steps := make(chan struct{})
	observer := func(e thread.ParkEvent) {
		if e.Thread.ID() == a.ID() && e.Branch >= thread.WaitedRelative {
			<-steps
		}
	}
	thread.Observer.Store(&observer)
	t.Cleanup(func() { thread.Observer.Store(nil) })
	return steps
}

// starve holds l, and barges each time that it has freed it for the first waiter, a, until that is starving.
func starve(t *testing.T, l gateLock, a *actor.Actor, steps chan<- struct{}) {
	testkit.WaitFor("the waiter to starve", func() bool {
		a.AwaitSleep()
		l.Unlock()
		require.True(t, l.TryLock())
		steps <- struct{}{}
		testkit.WaitFor("the waiter to lose", func() bool { return l.Called() == 0 })
		return l.Starving()
	})
	a.AwaitSleep()
}

func TestStarvingWaiterIsPromisedTheLock(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l gateLock, _ lockKind, hire crew) {
		a := hire()
		steps := stepThroughParks(t, a)
		l.Lock()
		start := time.Now()
		call := queueUp(l, a, holding(l, noError(func() {})))
		starve(t, l, a, steps)
		l.Unlock()
		assert.False(t, l.TryLock())
		assert.GreaterOrEqual(t, time.Since(start), time.Millisecond)
		assert.ErrorIs(t, l.LockTimeout(0), locks.ErrTimeout)
		close(steps)
		call.Wait()
		assert.True(t, l.TryLock(), "the promise ends with the waiter")
	})
}

func TestPromiseEndsWhenItsWaiterGivesUp(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l gateLock, _ lockKind, hire crew) {
		a := hire()
		steps := stepThroughParks(t, a)
		l.Lock()
		call := queueUp(l, a, func() error { return l.LockContext(t.Context()) })
		behind := queueUp(l, hire(), holding(l, noError(func() {})))
		starve(t, l, a, steps)
		a.Interrupt()
		l.Unlock()
		close(steps)
		assert.Error(t, call.Result())
		behind.Wait()
		assert.True(t, l.TryLock())
	})
}

// Under -race, any touch of a lock or queue after its last user has cleared it is reported.
func TestLastUserMayClearTheLock(t *testing.T) {
	type counted struct {
		mutex       locks.Mutex
		rw          locks.RWMutex
		queue       locks.BlockingQueue[int]
		synchronous locks.SynchronousQueue[int]
		users       atomic.Int32
		plainUsers  int
	}
	exclusively := func(c *counted, l fullLock, user int) bool {
		for l.LockTimeout(time.Duration(user)*time.Microsecond) != nil {
			runtime.Gosched()
		}
		defer l.Unlock()
		runtime.Gosched()
		c.plainUsers++
		return c.plainUsers == 3
	}
	for name, isLast := range map[string]func(c *counted, user int) bool{
		"Mutex":   func(c *counted, user int) bool { return exclusively(c, &c.mutex, 1000*user) },
		"RWMutex": func(c *counted, user int) bool { return exclusively(c, &c.rw, user) },
		"readers": func(c *counted, user int) bool {
			if user > 0 {
				c.rw.RLock()
				defer c.rw.RUnlock()
				c.users.Add(1)
				runtime.Gosched()
				return false
			}
			for done := false; !done; runtime.Gosched() {
				c.rw.Lock()
				done = c.users.Load() == 2
				c.rw.Unlock()
			}
			return true
		},
		"BlockingQueue": func(c *counted, user int) bool {
			if user > 0 {
				c.queue.Put(user)
				return false
			}
			return c.queue.Take()+c.queue.Take() == 3
		},
		"SynchronousQueue": func(c *counted, user int) bool {
			if user > 0 {
				c.synchronous.Put(user)
				return false
			}
			return c.synchronous.Take()+c.synchronous.Take() == 3
		},
	} {
		t.Run(name, func(t *testing.T) {
			for range scaled(4000) {
				c := new(counted)
				var users sync.WaitGroup
				for user := range 3 {
					users.Go(func() {
						if isLast(c, user) {
							*c = counted{}
						}
					})
				}
				users.Wait()
				require.Equal(t, new(counted), c, "it was written after it had been cleared")
			}
		})
	}
}

func TestPromisePassesToAWaiterThatHasWaitedAsLong(t *testing.T) {
	var m locks.Mutex
	a := actor.Bound(t)
	steps := stepThroughParks(t, a)
	m.Lock()
	first := queueUp(&m, a, noError(m.Lock))
	second := queueUp(&m, actor.Plain(t), noError(m.Lock))
	queuedAt := time.Now()
	starve(t, &m, a, steps)
	testkit.WaitFor("the second to have waited a millisecond", func() bool { return time.Since(queuedAt) > time.Millisecond })
	m.Unlock()
	close(steps)
	first.Wait()
	assert.True(t, m.Starving())
	m.Unlock()
	second.Wait()
}

type brokenContext struct{ context.Context }

func (brokenContext) Done() <-chan struct{} { panic("broken") }

func TestContextThatPanicsLeavesNoGhost(t *testing.T) {
	ctx := brokenContext{t.Context()}
	eachLock(t, false, func(t *testing.T, l conditionLock, kind lockKind, hire crew) {
		holder, c := hire(), l.NewCondition()
		holder.Do(l.Lock)
		assert.Equal(t, "broken", hire().Panic(func() { _ = l.LockContext(ctx) }), kind.name)
		assert.Equal(t, "broken", holder.Panic(func() { _ = c.AwaitContext(ctx) }))
		assert.Zero(t, l.QueueLength()+c.QueueLength())
	})
	eachQueue(t, false, func(t *testing.T, q intQueue, hire crew) {
		assert.Equal(t, "broken", hire().Panic(func() { _, _ = q.TakeContext(ctx) }))
		assert.Zero(t, q.QueueLength())
	})
}
