package locks_test

import (
	"runtime/pprof"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

func TestCrowdOnALatchCostsNoThreads(t *testing.T) {
	testkit.InChild(t, func() {
		crowd := scaled(200_000)
		l := locks.NewCountDownLatch(1)
		var passed sync.WaitGroup
		for range crowd {
			passed.Go(l.Await)
		}
		awaitQueue(l, crowd)
		l.CountDown()
		passed.Wait()
		assert.Zero(t, l.QueueLength())
		assert.Less(t, pprof.Lookup("threadcreate").Count(), 20, "the runtime's own, for two Ps")
	}, "GOMAXPROCS=2")
}

// Work is counted instead of timed: a release of the whole queue takes a few tries for each waiter.
func TestReleasingACrowdIsLinear(t *testing.T) {
	const crowd = 5000
	var tries atomic.Int64
	gate := locks.NewSynchronizer(locks.Hooks{
		TryAcquireShared: func(state *atomic.Int64, _ int, _ bool) bool { tries.Add(1); return state.Load() == 1 },
		TryReleaseShared: func(state *atomic.Int64, _ int) bool { state.Store(1); return true },
	})
	var passed sync.WaitGroup
	for range crowd {
		passed.Go(func() { gate.AcquireShared(1) })
	}
	awaitQueue(gate, crowd)
	tries.Store(0)
	gate.ReleaseShared(1)
	passed.Wait()
	assert.InDelta(t, crowd, tries.Load(), 2)
}

func TestTimeoutsBehindALiveWaiterLeaveNoMemory(t *testing.T) {
	var m, conditionLock locks.Mutex
	var s locks.Semaphore
	var f locks.Future[int]
	c := conditionLock.NewCondition()
	m.Lock()
	live := []*actor.Call[error]{
		queueUp(&m, actor.Plain(t), noError(m.Lock)),
		queueUp(&s, actor.Plain(t), noError(func() { s.Acquire(1) })),
		queueUp(c, actor.Plain(t), holding(&conditionLock, noError(c.Await))),
		actor.Begin(actor.Plain(t), func() error { _, err := f.Get(); return err }),
	}
	before := testkit.LiveHeap()
	const crowd = 200 // which waits out together the tick that a timeout lasts on a coarse clock
	timeOutOnCondition := holding(&conditionLock, func() error { return c.AwaitTimeout(1) })
	var timingOut sync.WaitGroup
	for range crowd {
		timingOut.Go(func() {
			for range scaled(1_000_000) / crowd {
				if errorOf(f.GetTimeout(1)) == nil || m.LockTimeout(1) == nil || s.AcquireTimeout(1, 1) == nil || timeOutOnCondition() == nil {
					t.Error("a wait succeeded")
					return
				}
			}
		})
	}
	timingOut.Wait()
	assert.Less(t, testkit.LiveHeap()-before, int64(1<<20))
	c.Signal()
	s.Release(1)
	m.Unlock()
	f.Complete(0, nil)
	for _, call := range live {
		assert.NoError(t, call.Result())
	}
}

func TestStormOfShortTimeoutsLeavesNoGhost(t *testing.T) {
	eachFairness(t, func(t *testing.T, f locks.Fairness) {
		eachCrew(t, false, func(t *testing.T, hire crew) {
			s := locks.NewSemaphore(0, f)
			var timeouts atomic.Int64
			together(hire, 6, func(int) {
				for s.AcquireTimeout(1, time.Microsecond) != nil {
					if timeouts.Add(1) == int64(scaled(10_000)) {
						s.Release(6)
					}
				}
			})
			assert.Zero(t, s.QueueLength())
			assert.NoError(t, s.AcquireTimeout(0, 0))
		})
	})
}
