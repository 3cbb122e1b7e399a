package locks

import "github.com/go-parker/parker/internal/waiter"

// exclusiveLock is what a Condition needs of a lock that is built on a waitQueue.
type exclusiveLock interface {
	queue() *waitQueue
	holding() (holds int64, held bool)
	releaseAll(holds int64)
	exclusive(holds int64) request
}

func (q *waitQueue) queue() *waitQueue { return q }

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

func (c *Condition) moveToQueue(all bool) {
	c.mustHold()
	held := c.lock.exclusive(0).held
	c.mu.Lock()
	for p := c.waiters.next(); p != nil; p = c.waiters.next() {
		p.node.WaitsFor(held)
		c.lock.queue().enqueue(p.node)
		if !all {
			break
		}
	}
	c.mu.Unlock()
	// The next release wakes them, unless it has been: anyone may release a Synchronizer.
	if _, held := c.lock.holding(); !held {
		c.lock.queue().wakeFirst()
	}
}

func (c *Condition) awaitMove(limit *waiter.Limit) error {
	holds := c.mustHold()
	n := newNode(false)
	n.status.Store(sleeping) // so that the lock wakes it, once it has been moved there
	p := newPlace()          // which only stands in the line: the node sleeps
	p.node = n
	p.Watch(limit.Done())
	waited := false
	defer func() {
		if !waited && !c.withdraw(p) { // a hook or the context has panicked, and n must be left in no queue
			c.lock.queue().leave(n, false)
		}
		p.node = nil
		p.free()
	}()
	c.mu.Lock()
	c.waiters.pushBack(p) // first, so that no signal can come in between
	c.mu.Unlock()
	c.lock.releaseAll(holds)

	q, again := c.lock.queue(), c.lock.exclusive(holds)
	var err error
	for err == nil && !c.isSignalled(p) {
		err = n.Sleep(c, limit)
	}
	waited = true
	if err != nil && c.withdraw(p) {
		must(q.acquire(again, waiter.Forever()))
		return err
	}
	n.Overrule(err)
	return q.await(n, again, waiter.Forever())
}

func (c *Condition) isSignalled(p *place) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return p.line == nil && !p.passedOver
}
