package locks

import (
	"sync"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/waiter"
)

// A line is a list of waiters under its owner's mutex. Whoever wakes one does so exactly once and after
// unlocking, and the waiter awaits that Wake even if it has given up. So a place is free for reuse when
// its wait is over, and a wait allocates nothing.
type line struct {
	first, last *place
	length      int
}

type place struct {
	waiter.Waiter
	line       *line // where it stands, or nil
	prev, next *place
	nextCalled *place // see roll

	claim claim // in a gate
	node  *node // in a condition of a waitQueue
	slot  any   // in a queue: a *T for the item, kept for the next wait
	ended bool  // in a queue: it was closed
}

var places = sync.Pool{New: func() any { return new(place) }}

func newPlace() *place {
	p := places.Get().(*place)
	p.Init()
	return p
}

func (p *place) free() {
	p.Finish()
	p.Forget()
	places.Put(p)
}

// awaitOrElse is Await, and calls leave if that panics, as a caller's context may make it.
func (p *place) awaitOrElse(blocker any, limit *waiter.Limit, leave func()) error {
	returned := false
	defer func() {
		if !returned {
			leave()
		}
	}()
	err := p.Await(blocker, limit)
	returned = true
	return err
}

func (l *line) pushBack(p *place)  { l.insert(p, l.last, nil) }
func (l *line) pushFront(p *place) { l.insert(p, nil, l.first) }

func (l *line) insert(p, prev, next *place) {
	p.line, p.prev, p.next = l, prev, next
	l.link(prev, p)
	l.link(p, next)
	l.length++
}

func (l *line) remove(p *place) {
	l.link(p.prev, p.next)
	p.line, p.prev, p.next = nil, nil, nil
	l.length--
}

func (l *line) link(prev, next *place) {
	if prev == nil {
		l.first = next
	} else {
		prev.next = next
	}
	if next == nil {
		l.last = prev
	} else {
		next.prev = prev
	}
}

// pop returns nil if the line is empty.
func (l *line) pop() *place {
	p := l.first
	if p != nil {
		l.remove(p)
	}
	return p
}

// withdraw is for a waiter that gives up. It reports whether p was still in the line.
func (l *line) withdraw(p *place, mu *spin.Mutex) bool {
	mu.Lock()
	defer mu.Unlock()
	if p.line != l {
		return false
	}
	l.remove(p)
	return true
}

func (l *line) threads() (threads []*parker.Thread) {
	for p := l.first; p != nil; p = p.next {
		if t := p.Thread(); t != nil {
			threads = append(threads, (*parker.Thread)(t))
		}
	}
	return threads
}

// A roll is those who are called under a mutex, to be woken in order once it is unlocked.
type roll struct{ first, last *place }

func (r *roll) add(p *place) {
	if r.first == nil {
		r.first = p
	} else {
		r.last.nextCalled = p
	}
	r.last = p
}

func (r roll) wake() {
	for p := r.first; p != nil; {
		called := p
		p, called.nextCalled = p.nextCalled, nil
		called.Wake()
	}
}
