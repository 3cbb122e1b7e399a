package classic

import (
	"math/rand/v2"
	"slices"
)

// A RandomLock spins briefly, then parks, and Unlock wakes a waiter chosen at random.
//
// It fixes the idle lock of [HandoffLock] and [FIFOMutex]: whoever is running takes a free lock, so
// short critical sections seldom wait for a wake-up. It costs all order, and a waiter that is woken
// may find the lock taken and have to park again.
type RandomLock struct {
	word SpinLock // only ever tried

	guard   SpinLock
	waiters []*sleeper
}

// Lock waits for the lock, in no order.
func (l *RandomLock) Lock() {
	if !spinBriefly(l.TryLock) {
		l.lockSlow()
	}
}

func (l *RandomLock) lockSlow() {
	self := newSleeper()
	l.guard.Lock()
	l.waiters = append(l.waiters, self)
	l.guard.Unlock()

	// The first thing this does is try again: the owner may have left before we were listed.
	self.parkUntil(l, func() bool { return l.takeAndLeave(self) })
}

// takeAndLeave is one step, so that no Unlock can spend its wake-up on an owner.
func (l *RandomLock) takeAndLeave(self *sleeper) bool {
	l.guard.Lock()
	defer l.guard.Unlock()
	if !l.TryLock() {
		return false
	}
	place := slices.Index(l.waiters, self)
	l.waiters = slices.Delete(l.waiters, place, place+1)
	return true
}

// TryLock takes the lock if it is free.
func (l *RandomLock) TryLock() bool { return l.word.TryLock() }

// Unlock frees the lock and wakes a waiter. If that one loses the lock, the winner's Unlock wakes
// another.
func (l *RandomLock) Unlock() {
	l.word.Unlock()
	if next := l.anyWaiter(); next != nil {
		next.Wake()
	}
}

func (l *RandomLock) anyWaiter() *sleeper {
	l.guard.Lock()
	defer l.guard.Unlock()
	if len(l.waiters) == 0 {
		return nil
	}
	return l.waiters[rand.IntN(len(l.waiters))]
}
