package diag_test

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

func TestEachCycleIsNamedOnce(t *testing.T) {
	onlooker := named(t, "onlooker") // the oldest, and so where the search begins
	a, b, c, d, e := named(t, "a"), named(t, "b"), named(t, "c"), named(t, "d"), named(t, "e")
	var la, lb, lc, ld locks.ReentrantLock
	var le locks.ReentrantRWLock
	a.Do(la.Lock)
	b.Do(lb.Lock)
	c.Do(lc.Lock)
	d.Do(ld.Lock)
	e.Do(le.Lock)
	waitFor := func(who *actor.Actor, l *locks.ReentrantLock) {
		block(t, who, func() { _ = l.LockContext(t.Context()) })
	}
	waitFor(onlooker, &lc)
	waitFor(a, &lb)
	waitFor(b, &lc)
	assert.Empty(t, diag.FindDeadlocks(), "a chain is no cycle")
	waitFor(c, &la)
	assert.Contains(t, text(t, diag.Snapshot()), "\nFound 1 deadlock.\n")
	block(t, d, func() { _ = le.RLockTimeout(time.Hour) })
	waitFor(e, &ld)

	wait := func(who *actor.Actor, lock any, owner *actor.Actor) diag.Wait {
		return diag.Wait{Thread: identity(who), For: object(lock), Owner: identity(owner), Timed: who == d}
	}
	assert.Equal(t, []diag.Deadlock{
		{Waits: []diag.Wait{wait(a, &lb, b), wait(b, &lc, c), wait(c, &la, a)}},
		{Waits: []diag.Wait{wait(d, &le, e), wait(e, &ld, d)}},
	}, diag.FindDeadlocks())
	out := text(t, diag.Snapshot())
	assert.Contains(t, out, "  waiting for ownable synchronizer "+object(&lb).String()+",\n  which is held by \"b\"")
	assert.Contains(t, out, "\nFound 2 deadlocks.\n")
}

func TestSignalledWaiterIsPartOfACycle(t *testing.T) {
	var outer, inner locks.ReentrantLock
	changed, a, b := inner.NewCondition(), named(t, "a"), named(t, "b")
	a.Go(func() { outer.Lock(); inner.Lock(); _ = changed.AwaitTimeout(time.Hour) })
	a.AwaitSleep()
	for _, signal := range []bool{false, true} {
		call := b.Go(func() {
			inner.Lock()
			defer inner.Unlock()
			if signal {
				changed.Signal()
			}
			_ = outer.LockContext(t.Context())
		})
		b.AwaitSleep()
		if found := diag.FindDeadlocks(); assert.Equal(t, signal, len(found) == 1) && signal {
			assert.Equal(t, diag.Wait{Thread: identity(a), For: object(&inner), Owner: identity(b)}, found[0].Waits[0])
		}
		b.Interrupt()
		call.Wait()
	}
}

func TestThreadParkedOnItsOwnLockIsNoCycle(t *testing.T) {
	var l locks.ReentrantLock
	block(t, actor.Bound(t), func() { l.Lock(); parker.Park(&l) })
	assert.Empty(t, diag.FindDeadlocks())
}

// Between two looks of the search, a and b trade places. Each is seen waiting for the other, at
// different moments.
func TestWaitsAtDifferentMomentsAreNoCycle(t *testing.T) {
	var l locks.ReentrantLock
	a, b := named(t, "a"), named(t, "b")
	b.Do(l.Lock)
	aLocks := a.Go(l.Lock)
	a.AwaitSleep()
	b.Go(func() { parker.Park(nil); l.Unlock(); aLocks.Wait(); _ = l.LockContext(t.Context()) })
	b.AwaitSleep()
	t.Cleanup(b.Interrupt)

	record, read := (*thread.Record)(a.Thread), uint64(0)
	record.SetAwaited(slowToRead{record.Awaited(), func(owner uint64) {
		read = owner
		parker.Unpark(b.Thread)
		aLocks.Wait()
		b.AwaitSleep()
	}})
	assert.Empty(t, diag.FindDeadlocks())
	assert.Equal(t, b.ID(), read)
	assert.Equal(t, a.ID(), (*thread.Record)(b.Thread).Awaited().Owner())
}

// slowToRead lets the program move on just after the search has read a lock's owner.
type slowToRead struct {
	thread.Held
	then func(owner uint64)
}

func (s slowToRead) Owner() uint64 {
	owner := s.Held.Owner()
	s.then(owner)
	return owner
}

func TestBusyProgramHasNoDeadlock(t *testing.T) {
	first, second := locks.NewReentrantLock(locks.Fair), locks.NewReentrantLock(locks.Fair)
	var stop atomic.Bool
	var rounds atomic.Int64
	for range 4 {
		defer actor.Bound(t).Go(func() {
			for !stop.Load() {
				first.Lock()
				second.Lock()
				first.Unlock()
				second.Unlock()
				rounds.Add(1)
			}
		}).Wait()
	}
	defer stop.Store(true)
	contended := 0
	testkit.WaitFor("searches while threads are queued", func() bool {
		for range 20 {
			require.Empty(t, diag.FindDeadlocks())
			contended += first.QueueLength()
		}
		return contended > 2000 && rounds.Load() > 2000
	})
}
