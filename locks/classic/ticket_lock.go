package classic

import (
	"sync/atomic"

	"github.com/go-parker/parker/locks"
)

// A TicketLock hands out numbers and serves them in turn.
//
// It fixes the starvation of [SpinLock]. It still costs a busy CPU for each waiter, and when the one
// whose turn it is has been descheduled, everyone waits for it.
type TicketLock struct {
	next, serving atomic.Uint64 // equal when the lock is free
}

// Lock draws a number and spins until it is served.
func (l *TicketLock) Lock() {
	ticket := l.next.Add(1) - 1
	spinUntil(func() bool { return l.serving.Load() == ticket })
}

// TryLock draws a number only if it would be served at once, since one cannot be given back.
func (l *TicketLock) TryLock() bool {
	serving := l.serving.Load()
	return l.next.CompareAndSwap(serving, serving+1)
}

// Unlock serves the next number.
func (l *TicketLock) Unlock() {
	serving := l.serving.Load()
	if serving == l.next.Load() || !l.serving.CompareAndSwap(serving, serving+1) {
		panic(locks.ErrNotHeld)
	}
}
