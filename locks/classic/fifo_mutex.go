package classic

// A FIFOMutex is the design that Java's LockSupport documentation uses as its example: every caller
// joins a queue, and the one at the front takes the lock word for itself.
//
// It fixes the coupling in [HandoffLock]: Unlock only frees the word and wakes the front, and a
// wake-up is a hint, not a grant. That is what later lets a waiter give up. It costs a trip through
// the queue even when the lock is free.
type FIFOMutex struct {
	word SpinLock // only ever tried

	guard SpinLock // stands in for a concurrent queue
	queue []*sleeper
}

// Lock waits for the lock, in order.
func (l *FIFOMutex) Lock() {
	// Enqueue first and try second. An Unlock that saw no queue then came before the try.
	self := newSleeper()
	l.guard.Lock()
	l.queue = append(l.queue, self)
	l.guard.Unlock()

	self.parkUntil(l, func() bool { return l.takeIfFront(self) })
}

// takeIfFront leaves the queue in the same step, so that no Unlock can spend its wake-up on an owner.
func (l *FIFOMutex) takeIfFront(self *sleeper) bool {
	l.guard.Lock()
	defer l.guard.Unlock()
	if l.queue[0] != self || !l.word.TryLock() {
		return false
	}
	l.queue[0], l.queue = nil, l.queue[1:]
	return true
}

// TryLock takes the lock if it is free and nobody waits.
func (l *FIFOMutex) TryLock() bool { return l.front() == nil && l.word.TryLock() }

// Unlock frees the lock and wakes the longest waiter.
func (l *FIFOMutex) Unlock() {
	l.word.Unlock()
	if next := l.front(); next != nil {
		next.Wake()
	}
}

func (l *FIFOMutex) front() *sleeper {
	l.guard.Lock()
	defer l.guard.Unlock()
	if len(l.queue) == 0 {
		return nil
	}
	return l.queue[0]
}
