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
	// asleep   empty; whoever replaces this calls Executor.wakeThread
	// closed   empty for good
	//
	// Only push changes it without mu. Since closing and falling asleep are changes of the word that a
	// push must change, no call is accepted unseen.
	inbox  atomic.Pointer[call]
	wakeUp permit.Permit
	_      cacheLine

	mu        sync.Mutex
	ready     list // calls, all older than those in the inbox
	places    int  // see room.go; taken by calls, and by tickets that were just given one
	needPlace list // tickets of Submit
	needEnd   list // tickets of Close
	expired   list // submitted calls that will never begin, until their Futures are settled
	ended     bool
	endErr    error // why the thread may never end
}

var asleep, closed = new(call), new(call)

func isCall(top *call) bool { return top != nil && top != asleep && top != closed }

// push queues c, unless it finds closed. It returns what it found in the inbox, and after asleep the
// caller must wake the thread.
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
	for c := reverse(newest, nil); c != nil; {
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
		if newest.next == nil && !newest.hasPlace {
			return newest // unwritten, since its caller may be polling it
		}
		q.appendOldestFirst(newest)
	}
	return q.takeFirst(&q.ready)
}

// takeFirst needs mu.
func (q *queue) takeFirst(l *list) *call {
	c := l.first
	if c != nil {
		q.remove(c)
	}
	return c
}

// gather readies a batch for takeGathered. With arm it leaves asleep in the inbox, although the thread
// is awake: the next push must wake the loop, since any call of the batch may put it to sleep.
func (q *queue) gather(arm bool) (queued int, open bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	open = q.inbox.Load() != closed
	if !arm || !open {
		q.collect()
	} else if top := q.inbox.Swap(asleep); isCall(top) {
		q.appendOldestFirst(top)
	}
	return q.ready.length, open
}

// takeGathered is take, but leaves the inbox as it is.
func (q *queue) takeGathered() *call {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.takeFirst(&q.ready)
}

// claim is for a submitted call that is about to begin, perhaps out of turn. It returns the error of
// one that has expired.
func (q *queue) claim(c *call) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if c.err == nil {
		q.withdrawLocked(c)
	}
	return c.err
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
	if c.err != nil || !q.withdrawLocked(c) {
		return false
	}
	c.err = err
	q.expired.append(c)
	return true
}

// refuseAll empties a closed queue. The submitted calls expire, and are returned for the caller to fail.
func (q *queue) refuseAll() (submitted []*call) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for c := q.takeFirst(&q.ready); c != nil; c = q.takeFirst(&q.ready) {
		if c.job == nil {
			c.fail(ErrClosed)
			continue
		}
		c.err = ErrClosed
		q.expired.append(c)
		submitted = append(submitted, c)
	}
	return submitted
}

// takeExpired returns an expired call whose Future may not be settled yet, or nil.
func (q *queue) takeExpired() *call {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.takeFirst(&q.expired)
}

// remove needs mu.
func (q *queue) remove(c *call) {
	c.list.remove(c)
	if c.hasPlace {
		c.hasPlace = false
		q.passPlaceOn()
	}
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

// close refuses all later calls, and those that wait for room. If it found asleep, the caller must wake
// the thread, unless it is the thread and is ending.
func (q *queue) close() (wasAsleep bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	top := q.inbox.Swap(closed)
	if isCall(top) {
		q.appendOldestFirst(top)
	}
	q.needPlace.failAll(ErrClosed)
	return top == asleep
}

// notifyOfEnd lines up a ticket for end to finish. If that has been called, it gives the ticket its
// error and reports false.
func (q *queue) notifyOfEnd(ticket *call) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.ended {
		ticket.err = q.endErr
	} else {
		q.needEnd.append(ticket)
	}
	return !q.ended
}

// end says that the thread has dealt with its last call, or with an error that it cannot be waited for.
func (q *queue) end(err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.ended || err == nil {
		q.ended, q.endErr = true, err
	}
	q.needEnd.failAll(err)
}

func (q *queue) inspect() (length int, isClosed bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.collect()
	return q.ready.length, q.inbox.Load() == closed
}
