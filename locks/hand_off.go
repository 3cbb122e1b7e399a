package locks

import (
	"github.com/go-parker/parker/internal/spin"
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

// offer returns a place for a caller that has to wait, with item in it.
func offer[T any](item T) *place {
	p := newPlace()
	*slotOf[T](p), p.ended = item, false
	return p
}

// collect frees a place whose wait is over, and returns the item that it was left with.
func collect[T any](p *place) (item T, err error) {
	if p.ended {
		err = ErrClosed
	}
	slot := slotOf[T](p)
	item, *slot = *slot, item
	p.free()
	return item, err
}

// awaitHandOff is a wait with a limit, in the line joined under mu. One that has been served succeeds.
func awaitHandOff[T any](p *place, joined *line, mu *spin.Mutex, blocker any, limit *waiter.Limit) (T, error) {
	if err := p.awaitOrElse(blocker, limit, func() { joined.withdraw(p, mu) }); err != nil {
		if joined.withdraw(p, mu) {
			item, _ := collect[T](p)
			return item, err
		}
		p.Overrule(err)
		p.Patiently(blocker).Wait()
	}
	return collect[T](p)
}
