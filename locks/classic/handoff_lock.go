package classic

import (
	"sync/atomic"

	"github.com/go-parker/parker/locks"
)

// A HandoffLock keeps a flag and a queue behind a spin lock, the guard. Unlock gives the lock
// straight to the longest waiter, so it is never free while anyone waits.
//
// It fixes the busy CPUs of [TicketLock]: waiters park, and spinning is only for the few
// instructions under the guard. It costs a whole wake-up for every change of owner, during which
// nobody can use the lock.
type HandoffLock struct {
	guard  SpinLock
	locked bool
	queue  []*heir
}

type heir struct {
	*sleeper
	owns atomic.Bool
}

// Lock waits for the lock, in order.
func (l *HandoffLock) Lock() {
	if !l.TryLock() {
		l.lockSlow()
	}
}

func (l *HandoffLock) lockSlow() {
	self := &heir{sleeper: newSleeper()}
	l.guard.Lock()
	// Look again, under the same hold of the guard as the enqueue: the owner may have left since
	// TryLock, and found nobody to wake.
	if l.locked {
		l.queue = append(l.queue, self)
	} else {
		l.locked = true
		self.owns.Store(true)
	}
	l.guard.Unlock()
	// A hand-off between here and the park is not lost, because it leaves a permit.
	self.parkUntil(l, self.owns.Load)
}

// TryLock takes the lock if it is free.
func (l *HandoffLock) TryLock() bool {
	l.guard.Lock()
	defer l.guard.Unlock()
	wasFree := !l.locked
	l.locked = true
	return wasFree
}

// Unlock hands the lock to the longest waiter, or frees it.
func (l *HandoffLock) Unlock() {
	if next := l.chooseHeir(); next != nil {
		next.owns.Store(true)
		next.Wake()
	}
}

func (l *HandoffLock) chooseHeir() *heir {
	l.guard.Lock()
	defer l.guard.Unlock()
	if !l.locked {
		panic(locks.ErrNotHeld)
	}
	if len(l.queue) == 0 {
		l.locked = false
		return nil
	}
	next := l.queue[0]
	l.queue[0], l.queue = nil, l.queue[1:]
	return next
}
