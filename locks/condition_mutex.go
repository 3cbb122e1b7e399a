package locks

import "github.com/go-parker/parker/internal/waiter"

// The conditions of a Mutex keep their lines under the gate's mu, so that a waiter moves from one line
// to the other in a single step.

// signal sends a goroutine ahead if it would be alone in the line: it is woken at once, as by sync.Cond. The
// signaller nearly always unlocks before it runs, so neither of them needs mu again. The benchmark's row
// condition needs that. A bound thread would run at once and find the lock held, and a fair lock has to
// show newcomers that someone waits.
func (m *Mutex) signal(c *Condition, all bool) {
	m.mu.Lock()
	p := c.waiters.next()
	alone := m.waiters.first == nil && m.ahead.Load() == nil && (!all || c.waiters.first == nil)
	if p != nil && alone && p.Thread() == nil && !m.fair {
		var called roll
		called.add(p)
		m.ahead.Store(p) // last, since this is all that orders the waiter after us for the race detector
		m.mu.Unlock()
		called.wake()
		return
	}
	for ; p != nil; p = c.waiters.next() {
		if m.join(p); !all {
			break
		}
	}
	m.advance(0)
}

// joinAndUnlock puts p in c's line and frees the lock, so that no signal can come in between.
func (m *Mutex) joinAndUnlock(c *Condition, p *place) {
	p.claim = claim{hold: writer}
	m.mu.Lock()
	c.waiters.pushBack(p)
	if !m.advance(writer) {
		c.waiters.remove(p)
		m.mu.Unlock()
		panic(ErrNotHeld) // and p is dropped, since it may hold a booking
	}
}

// A booking is a place as the lock of its own sync.Cond, for a goroutine in Await. Wait calls Unlock only once it
// cannot miss a Signal, so the place needs no permit: that saves an atomic step on each side.
type booking place

func (b *booking) Unlock() { b.bookedOn.mutex.joinAndUnlock(b.bookedOn, (*place)(b)) }
func (b *booking) Lock()   {}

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
