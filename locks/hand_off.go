package locks

import (
	"sync"

	"github.com/go-parker/parker/internal/waiter"
)

// A queue serves a waiter by taking it out of its line, exchanging its item, and waking it. The waiter
// has nothing left to do, so nobody can get in ahead of it.

// slotOf returns where p's item is.
func slotOf[T any](p *place) *T {
	slot, ok := p.slot.(*T)
	if !ok {
		slot = new(T)
		p.slot = slot
	}
	return slot
}

// awaitHandOff is called with mu locked and p just put in a line, with offered as its item. It unlocks
// mu, frees p, and returns the item that p was left with.
func awaitHandOff[T any](mu *sync.Mutex, p *place, offered T, blocker any, limit *waiter.Limit) (item T, err error) {
	joined, slot := p.line, slotOf[T](p)
	*slot, p.ended = offered, false
	mu.Unlock()
	if err = p.Await(blocker, limit); err != nil && !joined.withdraw(p, mu) {
		p.Overrule(err)
		p.awaitOwedWake(blocker)
		err = nil
	}
	if p.ended {
		err = ErrClosed
	}
	item, *slot = *slot, item
	p.free()
	return item, err
}
