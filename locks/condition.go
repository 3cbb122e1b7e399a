package locks

import (
	"container/list"
	"context"
	"sync"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// A Condition is a queue of holders of a lock who wait for a signal. Get one from the lock's
// NewCondition. Waiting and signalling panic with [ErrNotHeld] without the lock.
//
// A wait gives up all of the caller's holds and always returns with them restored, error or not. It
// ends only by a signal or its limit, never spuriously, but another holder may come between the
// signal and the return, so wait in a loop. If a signal and the limit race, exactly one wins: a
// wait that returns an error has used no signal, and one that was signalled returns nil, with any
// interrupt left in the flag.
type Condition struct {
	lock exclusiveLock

	// mu decides the race between a signal and a waiter that gives up, which does not hold the lock.
	mu      sync.Mutex
	waiters list.List // of *node, longest first; Signal sets an element's Value to nil
}

// exclusiveLock is what a Condition needs of its lock.
type exclusiveLock interface {
	queue() *waitQueue
	holding() (holds int64, held bool)
	releaseAll(holds int64)
	exclusive(holds int64) request
}

func (q *waitQueue) queue() *waitQueue { return q }

// Await waits for a signal, through interrupts.
func (c *Condition) Await() { must(c.await(waiter.Forever())) }

// AwaitContext is Await until ctx is done or the thread is interrupted. If that is so already, it
// returns without letting go of the lock.
func (c *Condition) AwaitContext(ctx context.Context) error { return c.await(waiter.Context(ctx)) }

// AwaitTimeout is Await for at most d, or until the thread is interrupted. Taking the lock back has
// no limit. Even if d is not positive, it lets go of the lock.
func (c *Condition) AwaitTimeout(d time.Duration) error { return c.await(waiter.Timeout(d)) }

// AwaitUntil is AwaitTimeout with a deadline on the wall clock.
func (c *Condition) AwaitUntil(deadline time.Time) error { return c.await(waiter.Until(deadline)) }

// Signal moves the longest waiter to the end of the lock's queue. With no waiter it does nothing.
func (c *Condition) Signal() { c.signal(false) }

// SignalAll moves every waiter to the end of the lock's queue, in order.
func (c *Condition) SignalAll() { c.signal(true) }

// QueueLength returns how many threads and goroutines wait for a signal. It needs no lock.
func (c *Condition) QueueLength() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.waiters.Len()
}

func (c *Condition) mustHold() int64 {
	if c.lock == nil {
		panic(invalid("the Condition has no lock: get it from a lock's NewCondition"))
	}
	holds, held := c.lock.holding()
	if !held {
		panic(ErrNotHeld)
	}
	return holds
}

func (c *Condition) signal(all bool) {
	c.mustHold()
	c.mu.Lock()
	for place := c.waiters.Front(); place != nil; place = c.waiters.Front() {
		n := c.waiters.Remove(place).(*node)
		n.WaitsFor(c.lock.exclusive(0).held)
		c.lock.queue().enqueue(n)
		place.Value = nil
		if !all {
			break
		}
	}
	c.mu.Unlock()
	// The next unlock wakes them, unless it has been: anyone may unlock a lock that has no owner.
	if _, held := c.lock.holding(); !held {
		c.lock.queue().wakeFirst()
	}
}

func (c *Condition) await(limit *waiter.Limit) error {
	if err := limit.Admit(); err != nil {
		return err
	}
	holds := c.mustHold()
	n := newNode(false)
	n.status.Store(sleeping) // so that the lock wakes it, once it has been moved there
	place := c.joinAndRelease(n, holds)

	q, again := c.lock.queue(), c.lock.exclusive(holds)
	var err error
	for err == nil && !c.isSignalled(place) {
		err = n.Sleep(c, limit)
	}
	if err != nil && c.withdraw(place) {
		must(q.acquire(again, waiter.Forever()))
		return err
	}
	n.Overrule(err)
	return q.await(n, again, waiter.Forever())
}

// joinAndRelease joins first, so that no signal can come in between.
func (c *Condition) joinAndRelease(n *node, holds int64) *list.Element {
	c.mu.Lock()
	place := c.waiters.PushBack(n)
	c.mu.Unlock()
	released := false
	defer func() {
		if !released && !c.withdraw(place) { // a hook has panicked, and n must be left in no queue
			c.lock.queue().leave(n, false)
		}
	}()
	c.lock.releaseAll(holds)
	released = true
	return place
}

func (c *Condition) isSignalled(place *list.Element) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return place.Value == nil
}

// withdraw reports whether the waiter got out before any signal.
func (c *Condition) withdraw(place *list.Element) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.waiters.Remove(place) != nil
}
