package locks

import (
	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/waiter"
)

// A handOff is what both queues have. It serves a waiter by taking it out of its line, exchanging its item,
// and waking it. The waiter has nothing left to do, so nobody can get in ahead of it.
type handOff struct {
	// Nobody waits or copies a backlog under mu, so only a holder that is preempted holds up a try.
	mu              spin.Mutex
	putters, takers line // next to be served first; one of them is empty
	closed          bool
}

// enter locks mu, or returns the error of a wait that must not begin. It looks at the context under mu,
// so that a call cannot meet a partner that came after the context's end.
func (h *handOff) enter(limit *waiter.Limit) error {
	if err := limit.Admit(); err != nil {
		return err
	}
	limit.Done() // so that the caller's code does not run under mu
	if h.mu.Lock(); limit.IsCanceled() {
		h.mu.Unlock()
		return limit.Err()
	}
	return nil
}

func (h *handOff) close() {
	var ended roll
	h.mu.Lock()
	h.closed = true
	for _, waiters := range []*line{&h.putters, &h.takers} {
		for p := waiters.next(); p != nil; p = waiters.next() {
			p.ended = true
			ended.add(p)
		}
	}
	h.mu.Unlock()
	ended.wake()
}

func (h *handOff) waiting() int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.putters.length + h.takers.length
}

// slotOf returns where p's item is.
func slotOf[T any](p *place) *T {
	slot, ok := p.slot.(*T)
	if !ok {
		slot = new(T)
		p.slot = slot
	}
	return slot
}

// offer needs mu. It returns a place with item in it for a caller that has to wait, or why it may not.
func offer[T any](h *handOff, item T, limit *waiter.Limit) (*place, error) {
	switch {
	case h.closed:
		return nil, ErrClosed
	case !limit.AllowsWaiting():
		return nil, ErrTimeout
	}
	p := newPlace()
	p.Watch(limit.Done())
	*slotOf[T](p), p.ended = item, false
	return p, nil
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

// awaitHandOff is a wait with a limit, in the line that p has joined.
func awaitHandOff[T any](h *handOff, p *place, joined *line, blocker any, limit *waiter.Limit) (T, error) {
	if err := joined.awaitServed(p, &h.mu, blocker, limit); err != nil {
		item, _ := collect[T](p)
		return item, err
	}
	return collect[T](p)
}
