package locks

import "github.com/go-parker/parker/internal/waiter"

// The conditions of a Mutex keep their lines under the gate's mu, so that a waiter moves from one line
// to the other in a single step.

func (m *Mutex) signal(c *Condition, all bool) {
	m.mu.Lock()
	for p := c.waiters.pop(); p != nil; p = c.waiters.pop() {
		m.join(p, claim{hold: writer})
		if !all {
			break
		}
	}
	m.advanceAndUnlock()
}

func (m *Mutex) awaitSignal(c *Condition, limit *waiter.Limit) error {
	p := newPlace()
	defer p.free()
	m.mu.Lock()
	if !m.drop(writer) {
		m.mu.Unlock()
		panic(ErrNotHeld)
	}
	c.waiters.pushBack(p)
	m.advanceAndUnlock()

	err := p.Await(c, limit)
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
