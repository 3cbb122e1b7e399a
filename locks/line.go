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
	passedOver bool   // see next

	claim claim // in a gate
	node  *node // in a condition of a waitQueue
	slot  any   // in a queue: a *T for the item, kept for the next wait
	ended bool  // in a queue: it was closed

	bookedOn *Condition // until it is called, if it sleeps on booked and not as a Waiter: see booking
	booked   sync.Cond
}

var places = sync.Pool{New: func() any {
	p := new(place)
	p.booked.L = (*booking)(p)
	return p
}}

func newPlace() *place {
	p := places.Get().(*place)
	p.Init()
	return p
}

func (p *place) free() {
	p.Finish()
	if p.IsReusable() {
		p.Forget()
		places.Put(p)
	}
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

// next takes out the waiter that is to be served, or returns nil. It passes over those whose context has
// ended, and takes them out too: they wake by themselves, and need no Wake.
func (l *line) next() *place {
	for l.first != nil {
		p := l.first
		if l.remove(p); !p.IsCanceled() {
			return p
		}
		p.passedOver = true
	}
	return nil
}

// withdraw is for a waiter that gives up. It reports false if p has been served.
func (l *line) withdraw(p *place, mu *spin.Mutex) bool {
	mu.Lock()
	defer mu.Unlock()
	if p.passedOver {
		p.passedOver = false
		return true
	}
	if p.line != l {
		return false
	}
	l.remove(p)
	return true
}

// awaitServed is the wait of p, which has joined l under mu. One that has been served succeeds.
func (l *line) awaitServed(p *place, mu *spin.Mutex, blocker any, limit *waiter.Limit) error {
	err := p.awaitOrElse(blocker, limit, func() { l.withdraw(p, mu); p.Finish() })
	if err == nil || l.withdraw(p, mu) {
		return err
	}
	p.Overrule(err)
	p.Patiently(blocker).Wait()
	return nil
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
type roll struct {
	first, last *place
	booked      *sync.Cond // of a place that waits for a Mutex, and so is the only one called
}

func (r *roll) add(p *place) {
	if p.bookedOn != nil {
		p.bookedOn, r.booked = nil, &p.booked
		return
	}
	if r.first == nil {
		r.first = p
	} else {
		r.last.nextCalled = p
	}
	r.last = p
}

func (r roll) wake() {
	if r.booked != nil {
		r.booked.Signal()
	}
	for p := r.first; p != nil; {
		called := p
		p, called.nextCalled = p.nextCalled, nil
		called.Wake()
	}
}
