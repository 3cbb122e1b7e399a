package wake

import (
	"github.com/go-parker/parker/internal/testkit"
)

// Asleep reports whether the dispatcher has announced a sleep that nobody has rung.
func Asleep() bool { return chunkCount.Load() > 0 && ready.sleep.Load()%2 == 1 }

// Sleeps grows with every sleep of the dispatcher.
func Sleeps() uint64 { return ready.sleep.Load() }

// Dispatching reports whether there is a dispatcher.
func Dispatching() bool { return dispatcher.running.Load() }

// SlotsUsed is how many slots the table has.
func SlotsUsed() int {
	search.Lock()
	defer search.Unlock()
	return int(search.size)
}

// Bell is the descriptor that the dispatcher reads.
func Bell() int { return int(bell) } //nolint:unconvert // a handle on Windows

// Slot is the place of the completion in the table.
func (c *Completion) Slot() int { return int(c.lease.index) }

// AgeSlot leaves the slot of a finished completion one more use.
func (c *Completion) AgeSlot() { c.lease.state.Store(lastGeneration - oneGeneration) }

// Stored reports whether C has stored a result that Go has not taken.
func (c *Completion) Stored() bool { return c.lease.status() == done }

// HasSleeper reports whether a goroutine has begun to sleep in Wait.
func (c *Completion) HasSleeper() bool {
	c.lease.mu.Lock()
	defer c.lease.mu.Unlock()
	return !c.finished() && c.lease.sleeper != nil
}

// Enlist takes the first step of a sleep, and returns the last step of one that is canceled.
func (c *Completion) Enlist() (woken <-chan struct{}, withdraw func()) {
	lent := newChannel()
	return c.enlist(lent), func() { c.withdraw(lent) }
}

const RaceEnabled = raceEnabled

// HoldDispatcher returns when the dispatcher is awake and cannot go on, until release is called.
func HoldDispatcher() (release func()) {
	e, _ := NewEvent()
	e.C()
	e.lease.mu.Lock()
	c, index := chunks[0].Load(), e.lease.index
	c.leaves[index/64].Or(1 << (index % 64))
	c.branch.Or(1 << (index / 64))
	ready.roots[0].Or(1)
	cRing()
	testkit.WaitFor("the dispatcher to block", func() bool { return testkit.GoroutinesIn("wake.(*slot).collect(") == 1 })
	return func() {
		e.lease.mu.Unlock()
		e.Close()
	}
}

// TryToSleep takes the dispatcher's step of going to sleep, as if one slot were armed.
func TryToSleep() {
	dispatcher.clients.Add(1)
	defer dispatcher.clients.Add(-1)
	sleepUntilRung()
}
