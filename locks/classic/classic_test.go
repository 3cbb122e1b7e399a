package classic

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
)

// The contract suite of package locks covers these locks too, and shows there that none takes a
// return from park for ownership.

// The owner unlocks after the waiter's try has failed and before it is queued, and so wakes nobody.
func TestUnlockBetweenTheFailedTryAndTheEnqueue(t *testing.T) {
	handoff, fifo, random := new(HandoffLock), new(FIFOMutex), new(RandomLock)
	for _, l := range []struct {
		sync.Locker
		try, afterTry func() bool
	}{
		{handoff, handoff.TryLock, func() bool { handoff.lockSlow(); return handoff.TryLock() }},
		{fifo, fifo.TryLock, func() bool { fifo.Lock(); return fifo.TryLock() }},
		{random, random.TryLock, func() bool { random.lockSlow(); return random.TryLock() }},
	} {
		a := actor.Bound(t)
		l.Lock()
		assert.False(t, actor.Get(a, l.try))
		l.Unlock()
		assert.False(t, actor.Get(a, l.afterTry), "it returned, and holds the lock")
	}
}

// An inverted guard goes ahead when the guard is taken, and spins for ever when it is free.
func TestUnlockWaitsForTheGuardAndFreesIt(t *testing.T) {
	var l HandoffLock
	l.Lock()
	l.guard.Lock()
	call := actor.Plain(t).Go(l.Unlock)
	testkit.WaitFor("Unlock to spin", func() bool { return testkit.GoroutinesIn("classic.spinUntil") == 1 })
	assert.True(t, l.locked)
	l.guard.Unlock()
	call.Wait()
	assert.False(t, l.locked)
	assert.True(t, l.guard.TryLock())
}

func TestHandoffNeverFreesTheLockWhileOneWaits(t *testing.T) {
	var l HandoffLock
	a := actor.Bound(t)
	l.Lock()
	call := a.Go(l.Lock)
	a.AwaitSleep()
	l.Unlock()
	assert.False(t, l.TryLock())
	call.Wait()
}

func TestOrderedLocksServeInOrder(t *testing.T) {
	ticket := new(TicketLock)
	for _, l := range []sync.Locker{ticket, new(HandoffLock), new(FIFOMutex)} {
		l.Lock()
		var order []int
		var last *actor.Call[struct{}]
		for i := range 4 {
			a := actor.Bound(t)
			last = a.Go(func() { l.Lock(); order = append(order, i); l.Unlock() })
			if l == ticket {
				testkit.WaitFor("a ticket", func() bool { return ticket.next.Load() == uint64(i+2) })
			} else {
				a.AwaitSleep()
			}
		}
		l.Unlock()
		last.Wait()
		assert.Equal(t, []int{0, 1, 2, 3}, order)
	}
}
