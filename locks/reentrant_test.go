package locks_test

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

type reentrant interface {
	conditionLock
	HoldCount() int
	IsLocked() bool
}

func TestOwnerReentersPastTheQueue(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l reentrant, _ lockKind, hire crew) {
		owner, other := hire(), hire()
		owner.Do(l.Lock)
		assert.Zero(t, actor.Get(other, l.HoldCount))
		assert.Zero(t, l.HoldCount())
		assert.Equal(t, locks.ErrNotHeld, other.Panic(l.Unlock))
		waiting := queueUp(l, other, noError(l.Lock))
		owner.Do(func() {
			l.Lock()
			assert.True(t, l.TryLock())
			assert.NoError(t, l.LockTimeout(0))
			assert.NoError(t, l.LockContext(t.Context()))
			owner.Interrupt()
			assert.ErrorIs(t, l.LockTimeout(0), parker.ErrInterrupted, "even for the owner")
			for holds := 5; holds > 0; holds-- {
				assert.Equal(t, holds, l.HoldCount())
				assert.Equal(t, 1, l.QueueLength())
				l.Unlock()
			}
		})
		waiting.Wait()
	})
}

func TestAwaitRestoresAllHolds(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l reentrant, _ lockKind, hire crew) {
		c, a := l.NewCondition(), hire()
		a.Do(func() { l.Lock(); l.Lock(); l.Lock() })
		signalled := queueUp(c, a, noError(c.Await))
		hire().Do(func() { _ = holding(l, noError(c.Signal))() })
		signalled.Wait()
		assert.Equal(t, 3, actor.Get(a, l.HoldCount))

		interrupted := queueUp(c, a, limitedWaits(t, c)[0])
		assert.False(t, l.IsLocked())
		a.Interrupt()
		assert.Error(t, interrupted.Result())
		assert.Equal(t, 3, actor.Get(a, l.HoldCount))
	})
}

func TestDeadOwnerLeavesItLockedForEveryone(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l reentrant, _ lockKind, _ crew) {
		runtime.LockOSThread() // so that both threads are the same pthread
		defer runtime.UnlockOSThread()
		require.NoError(t, parker.Run(l.Lock))
		require.NoError(t, parker.Run(func() { assert.False(t, l.TryLock()) }))
		assert.True(t, l.IsLocked())
	})
}

func TestPlainGoroutineCannotOwn(t *testing.T) {
	var l locks.ReentrantLock
	var rw locks.ReentrantRWLock
	for i, misuse := range []func(){
		l.Lock, l.Unlock, l.NewCondition().Await, l.NewCondition().Signal, rw.Lock, rw.Unlock, rw.RLock, rw.RUnlock,
		func() { l.TryLock() }, func() { _ = l.LockContext(deadContext()) }, func() { _ = l.LockTimeout(0) },
		func() { rw.TryLock() }, func() { rw.TryRLock() }, func() { _ = rw.RLockContext(deadContext()) },
	} {
		assert.PanicsWithValue(t, parker.ErrNotBound, misuse, i)
	}
	assert.Equal(t, "ReentrantLock[Unlocked]", l.String())
	assert.Equal(t, "ReentrantRWLock[Write locks = 0, Read locks = 0]", rw.String())
}

func TestHoldCountsDoNotOverflow(t *testing.T) {
	var l locks.ReentrantLock
	var rw locks.ReentrantRWLock
	a := actor.Bound(t, parker.WithName("a"))
	a.Do(func() {
		l.Lock()
		l.SetHolds(locks.MaxHolds - 1)
		l.Lock()
		rw.Lock()
		rw.AddHolds(locks.MaxHolds-2, locks.MaxHolds-1)
		rw.Lock()
		rw.RLock()
		for _, more := range []func(){l.Lock, rw.Lock, rw.RLock, func() { l.TryLock() }, func() { rw.TryLock() }, func() { rw.TryRLock() }} {
			assert.PanicsWithValue(t, locks.ErrOverflow, more)
		}
		assert.Equal(t, []int{1<<31 - 1, 1<<31 - 1, 1<<31 - 1}, []int{l.HoldCount(), rw.HoldCount(), rw.RHoldCount()})
	})
	assert.Contains(t, l.String(), `[Locked by thread "a" #`)
	assert.Equal(t, "ReentrantRWLock[Write locks = 2147483647, Read locks = 2147483647, Locked by thread "+a.String()+"]", rw.String())
	a.Exit()
	assert.Contains(t, l.String(), "terminated")
}

func TestReadersGiveWayToAQueuedWriterUnlessTheyHold(t *testing.T) {
	eachFairness(t, func(t *testing.T, f locks.Fairness) {
		l, reader, newcomer := locks.NewReentrantRWLock(f), actor.Bound(t), actor.Bound(t)
		reader.Do(l.RLock)
		writer := queueUp(l, actor.Bound(t), noError(l.Lock))
		newcomer.Do(func() {
			assert.ErrorIs(t, l.RLockTimeout(0), locks.ErrTimeout)
			assert.PanicsWithValue(t, locks.ErrNotHeld, l.RUnlock, "even while others hold it")
			assert.True(t, l.TryRLock())
			assert.Equal(t, []int{1, 2}, []int{l.RHoldCount(), l.TotalRHoldCount()})
			l.RUnlock()
		})
		reader.Do(func() {
			l.RLocker().Lock()
			assert.NoError(t, l.RLockContext(t.Context()))
			for range 3 {
				assert.Equal(t, 1, l.QueueLength())
				l.RLocker().Unlock()
			}
		})
		writer.Wait()
	})
}

func TestOnlyAFairReaderGivesWayToAQueuedReader(t *testing.T) {
	eachFairness(t, func(t *testing.T, f locks.Fairness) {
		l, writer, reader := locks.NewReentrantRWLock(f), actor.Bound(t), actor.Bound(t)
		writer.Do(l.Lock)
		defer pauseAfterPark(t, reader)()
		queueUp(l, reader, noError(l.RLock))
		err := actor.Get(writer, func() error { l.Unlock(); return l.RLockTimeout(0) })
		assert.Equal(t, f == locks.Fair, err != nil)
	})
}

func TestDowngradeAdmitsReadersUpToTheNextWriter(t *testing.T) {
	eachFairness(t, func(t *testing.T, f locks.Fairness) {
		l, owner, secondWriter := locks.NewReentrantRWLock(f), actor.Bound(t), actor.Bound(t)
		owner.Do(l.Lock)
		first, second := queueUp(l, actor.Bound(t), noError(l.RLock)), queueUp(l, actor.Bound(t), noError(l.RLock))
		writer := queueUp(l, secondWriter, func() error { return l.LockContext(t.Context()) })
		third := queueUp(l, actor.Bound(t), noError(l.RLock))
		owner.Do(func() {
			l.RLock()
			l.Lock() // no upgrade, since it still writes
			l.Unlock()
			l.Unlock()
		})
		first.Wait()
		second.Wait()
		assert.Equal(t, []int{3, 2}, []int{l.TotalRHoldCount(), l.QueueLength()})
		secondWriter.Interrupt()
		assert.Error(t, writer.Result())
		third.Wait() // with no release at all
	})
}

func TestUpgradeFailsAtOnce(t *testing.T) {
	var l locks.ReentrantRWLock
	actor.Bound(t).Do(func() {
		l.RLock()
		assert.PanicsWithValue(t, locks.ErrUpgrade, l.Lock)
		assert.False(t, l.TryLock())
		assert.ErrorIs(t, l.LockTimeout(forever), locks.ErrUpgrade)
		assert.ErrorIs(t, l.LockContext(t.Context()), locks.ErrUpgrade)
		l.RUnlock()
		assert.True(t, l.TryLock())
	})
}

func TestAwaitRestoresReadHoldsWhateverOtherReadersDo(t *testing.T) {
	var l locks.ReentrantRWLock
	c, a := l.NewCondition(), actor.Bound(t)
	call := queueUp(c, a, noError(func() { l.Lock(); l.RLock(); l.RLock(); c.Await() }))
	actor.Bound(t).Do(func() {
		l.RLock()
		assert.Equal(t, 1, l.TotalRHoldCount())
		l.RUnlock()
		_ = holding(&l, noError(c.Signal))()
	})
	call.Wait()
	a.Do(func() { l.RUnlock(); l.Unlock(); l.RUnlock() })
	assert.Equal(t, "ReentrantRWLock[Write locks = 0, Read locks = 0]", l.String())
}

func TestReadHoldsAreCountedPerLock(t *testing.T) {
	all := make([]locks.ReentrantRWLock, 4)
	actor.Bound(t).Do(func() {
		for i := range all {
			for range i + 1 {
				all[i].RLock()
			}
		}
		all[0].RUnlock()
		all[2].RLock()
		for i, want := range []int{0, 2, 4, 4} {
			assert.Equal(t, want, all[i].RHoldCount())
		}
	})
}

func TestReadersAndWritersExclude(t *testing.T) {
	eachFairness(t, func(t *testing.T, f locks.Fairness) {
		eachCrew(t, true, func(t *testing.T, hire crew) {
			l := locks.NewReentrantRWLock(f)
			var r room
			var readers atomic.Int32
			together(hire, 4, func(worker int) {
				for round := range 100 {
					if (worker+round)%4 == 0 {
						l.Lock()
						r.visit(t, func() { runtime.Gosched(); assert.Zero(t, readers.Load()) })
						l.RLock()
						l.Unlock()
					} else {
						l.RLock()
					}
					readers.Add(1)
					visits := r.visits
					runtime.Gosched()
					assert.Equal(t, visits, r.visits)
					readers.Add(-1)
					l.RUnlock()
				}
			})
			assert.Equal(t, 100, r.visits)
		})
	})
}
