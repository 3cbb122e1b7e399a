package locks

import "github.com/go-parker/parker/internal/waiter"

// The conditions of a Mutex keep their lines under the gate's mu, so that a waiter moves from one line
// to the other in a single step.

// signal calls a goroutine that is first in the line at once, as sync.Cond does. The signaller nearly always
// unlocks before it runs, and that Unlock then has nobody to wake: see the benchmark's row condition. A bound
// thread would run at once, and find the lock held.
func (m *Mutex) signal(c *Condition, all bool) {
	var called roll
	m.mu.Lock()
	for p := c.waiters.next(); p != nil; p = c.waiters.next() {
		if m.join(p); p == m.waiters.first && p.Thread() == nil {
			called = m.call(p)
		}
		if !all {
			break
		}
	}
	m.advance(0)
	called.wake()
}

// joinAndUnlock puts the caller in c's line and frees the lock, so that no signal can come in between.
func (m *Mutex) joinAndUnlock(c *Condition, done <-chan struct{}) *place {
	p := newPlace()
	p.claim = claim{hold: writer}
	p.Watch(done)
	m.mu.Lock()
	c.waiters.pushBack(p)
	if !m.advance(writer) {
		c.waiters.remove(p)
		m.mu.Unlock()
		p.free()
		panic(ErrNotHeld)
	}
	return p
}

// relock ends a wait on c that has been woken, or has failed with err.
func (m *Mutex) relock(c *Condition, p *place, err error) error {
	defer p.free()
	switch {
	case err == nil && m.answer(p):
		return nil
	case err != nil && c.withdraw(p):
		m.Lock()
		return err
	}
	p.Overrule(err)
	return m.await(p, m, waiter.Forever())
}
