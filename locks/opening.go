package locks

import (
	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/waiter"
)

// An opening is the line of those who wait for something that happens once.
type opening struct {
	mu      spin.Mutex
	waiters line
	isOpen  bool
}

func (o *opening) open() { o.call().wake() }

// call opens it, and leaves the waking to a caller that holds a mutex of its own.
func (o *opening) call() (called roll) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.isOpen = true
	for p := o.waiters.next(); p != nil; p = o.waiters.next() {
		called.add(p)
	}
	return called
}

// join returns the caller's place in the line, or nil if it is open.
func (o *opening) join(limit *waiter.Limit) *place {
	done := limit.Done()
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.isOpen {
		return nil
	}
	p := newPlace()
	p.Watch(done)
	o.waiters.pushBack(p)
	return p
}

func (o *opening) await(blocker any, limit *waiter.Limit) error {
	return o.awaitHeld(never, blocker, nil, limit)
}

// awaitHeld is await for something that one thread is to bring about, which the deadlock search follows.
// Once succeeded reports true, no error is returned, whatever came first.
func (o *opening) awaitHeld(succeeded func() bool, blocker any, held thread.Held, limit *waiter.Limit) (err error) {
	p := o.join(limit)
	if p == nil {
		if limit.IsCanceled() && !succeeded() {
			return limit.Err()
		}
		return nil
	}
	p.WaitsFor(held)
	if err = o.waiters.awaitServed(p, &o.mu, blocker, limit); err != nil && succeeded() {
		p.Overrule(err)
		err = nil
	}
	p.free()
	return err
}

// commit has call wake every waiter, whatever becomes of its context, and reports true. If one's context has
// ended already, it leaves out the first such waiter and reports false.
func (o *opening) commit() bool { return !o.ignoreContexts(true) }

func (o *opening) ignoreContexts(exceptFirstEnded bool) (excepted bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for p := o.waiters.first; p != nil; p = p.next {
		if exceptFirstEnded && !excepted && p.IsCanceled() {
			excepted = true
		} else {
			p.Watch(nil)
		}
	}
	return excepted
}

func (o *opening) withdraw(p *place) bool { return o.waiters.withdraw(p, &o.mu) }

func (o *opening) length() int {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.waiters.length
}
