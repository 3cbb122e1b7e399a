package executor

import (
	"sync"
	"sync/atomic"

	"github.com/go-parker/parker/internal/permit"
)

// A queue holds the calls that have not begun. Callers push onto a lock-free stack, the inbox. The
// thread, and a caller who withdraws, move the inbox to an ordered list under a mutex, which is
// therefore the thread's alone while nobody gives up. verify/model/executor.pml is the model.
type queue struct {
	// inbox    meaning
	// nil      empty, and the thread will look again
	// a call   the newest; next leads to the older ones
	// asleep   empty; whoever replaces this gives the thread its one wake-up
	// closed   empty for good
	//
	// Only push changes it without mu. Since closing and falling asleep are changes of the word that a
	// push must change, no call is accepted unseen.
	inbox  atomic.Pointer[call]
	wakeUp permit.Permit
	_      cacheLine

	mu        sync.Mutex
	ready     list // calls, all older than those in the inbox
	places    int  // taken by submitted calls, and by tickets that were just given one
	needPlace list // tickets of Submit
	needEnd   list // tickets of Close
	expired   list // submitted calls that their contexts have withdrawn, until their Futures are settled
	ended     bool
}

var asleep, closed = new(call), new(call)

func isCall(top *call) bool { return top != nil && top != asleep && top != closed }

// push queues c, unless it finds closed. It returns what it found in the inbox, and after asleep the
// caller must give wakeUp.
func (q *queue) push(c *call) (found *call) {
	for ; found != closed; found = q.inbox.Load() { // the first try guesses nil, and so fetches the line once
		if c.next = found; found == asleep {
			c.next = nil
		}
		if q.inbox.CompareAndSwap(found, c) {
			return found
		}
	}
	return closed
}

// collect moves the inbox to the ready list. It needs mu.
func (q *queue) collect() {
	if isCall(q.inbox.Load()) {
		q.appendOldestFirst(q.inbox.Swap(nil))
	}
}

func (q *queue) appendOldestFirst(newest *call) {
	for c := reverse(newest); c != nil; {
		next := c.next
		q.ready.append(c)
		c = next
	}
}

// take returns the oldest call, or nil.
func (q *queue) take() *call {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.ready.first == nil && isCall(q.inbox.Load()) {
		newest := q.inbox.Swap(nil)
		if newest.next == nil && newest.job == nil {
			return newest // unwritten, since its caller may be polling it
		}
		q.appendOldestFirst(newest)
	}
	c := q.ready.first
	if c != nil {
		q.remove(c)
	}
	return c
}

// withdraw removes a call or a ticket, unless someone else has.
func (q *queue) withdraw(c *call) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.withdrawLocked(c)
}

func (q *queue) withdrawLocked(c *call) bool {
	q.collect()
	if c.list == nil {
		return false
	}
	q.remove(c)
	return true
}

// expire withdraws a submitted call that is to fail with err. The thread ends only when it has.
func (q *queue) expire(c *call, err error) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.withdrawLocked(c) {
		return false
	}
	c.err = err
	q.expired.append(c)
	return true
}

// takeExpired returns an expired call whose Future may not be settled yet, or nil.
func (q *queue) takeExpired() *call {
	q.mu.Lock()
	defer q.mu.Unlock()
	c := q.expired.first
	if c != nil {
		q.remove(c)
	}
	return c
}

// remove needs mu. The place of a submitted call goes to the Submit that has waited longest.
func (q *queue) remove(c *call) {
	hadPlace := c.job != nil && c.list == &q.ready
	c.list.remove(c)
	if !hadPlace {
		return
	}
	if ticket := q.needPlace.first; ticket != nil && q.places <= QueueLimit {
		q.needPlace.remove(ticket)
		ticket.finish()
	} else {
		q.places--
	}
}

// reserve takes a place for a submitted call, or else lines up the ticket. Without a ticket it goes
// past the limit. A closed queue lets everyone through, to be refused by push.
func (q *queue) reserve(ticket *call) (reserved bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.places < QueueLimit || ticket == nil || q.inbox.Load() == closed {
		q.places++
		return true
	}
	q.needPlace.append(ticket)
	return false
}

// hasNewCall takes no lock, for polling.
func (q *queue) hasNewCall() bool { return isCall(q.inbox.Load()) }

// prepareToSleep is for the thread, which must take wakeUp if it sleeps, and is done if there is no more.
func (q *queue) prepareToSleep() (sleeps, more bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.ready.first != nil { // a withdrawal has collected others' calls since take
		return false, true
	}
	return q.inbox.CompareAndSwap(nil, asleep), q.inbox.Load() != closed
}

// close refuses all later calls, and those that wait for room.
func (q *queue) close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	if top := q.inbox.Swap(closed); top == asleep {
		q.wakeUp.Give()
	} else if isCall(top) {
		q.appendOldestFirst(top)
	}
	q.needPlace.failAll(ErrClosed)
}

// notifyOfEnd lines up a ticket for end to finish, and reports false if that has been called.
func (q *queue) notifyOfEnd(ticket *call) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.ended {
		q.needEnd.append(ticket)
	}
	return !q.ended
}

// end says that the thread has dealt with its last call.
func (q *queue) end() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.ended = true
	q.needEnd.failAll(ErrClosed)
}

func (q *queue) inspect() (length int, isClosed bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.collect()
	return q.ready.length, q.inbox.Load() == closed
}
