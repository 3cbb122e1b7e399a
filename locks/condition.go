package locks

import (
	"context"
	"time"

	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/waiter"
)

// A Condition is a queue of holders of a lock who wait for a signal. Get one from the lock's
// NewCondition. Waiting panics with [ErrNotHeld] without the lock, and so does signalling, except
// on the condition of a [Mutex].
//
// A wait gives up all of the caller's holds and always returns with them restored, error or not. It
// ends only by a signal or its limit, never spuriously, but another holder may come between the
// signal and the return, so wait in a loop. If a signal and the limit race, exactly one wins: a
// wait that returns an error has used no signal, and one that was signalled returns nil, with any
// interrupt left in the flag.
type Condition struct {
	mutex *Mutex        // its lock is this,
	lock  exclusiveLock // or this

	mu      spin.Mutex // see guard
	waiters line
}

// Await waits for a signal, through interrupts.
func (c *Condition) Await() {
	m := c.mutex
	if m == nil || thread.Slot() != thread.SlotNone {
		must(c.await(noLimit))
		return
	}
	p := places.Get().(*place) // a goroutine with no limit has nothing to Init or Finish
	p.bookedOn = c
	p.booked.Wait() // see booking
	if !m.answer(p) {
		must(m.await(p, m, noLimit))
	}
	places.Put(p)
}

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
	c.guard().Lock()
	defer c.guard().Unlock()
	return c.waiters.length
}

// guard decides the race between a signal and a waiter that gives up, which does not hold the lock.
func (c *Condition) guard() *spin.Mutex {
	if c.mutex != nil {
		return &c.mutex.mu
	}
	return &c.mu
}

func (c *Condition) signal(all bool) {
	if c.mutex != nil {
		c.mutex.signal(c, all)
	} else {
		c.moveToQueue(all)
	}
}

func (c *Condition) await(limit *waiter.Limit) error {
	if err := limit.Admit(); err != nil {
		return err
	}
	if c.mutex == nil {
		return c.awaitMove(limit)
	}
	p := newPlace()
	p.Watch(limit.Done())
	c.mutex.joinAndUnlock(c, p)
	return c.mutex.relock(c, p, p.awaitOrElse(c, limit, func() { _ = c.mutex.relock(c, p, context.Canceled) }))
}

// withdraw reports whether the waiter got out before any signal.
func (c *Condition) withdraw(p *place) bool { return c.waiters.withdraw(p, c.guard()) }
