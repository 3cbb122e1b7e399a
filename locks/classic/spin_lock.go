package classic

import (
	"runtime"
	"sync/atomic"

	"github.com/go-parker/parker/locks"
)

// A SpinLock is one word, taken by test-and-set.
//
// It fixes the race in "if free, then take" by making the two one step. It costs a busy CPU for each
// waiter, and has no order: a waiter can lose for ever.
type SpinLock struct {
	locked atomic.Bool
}

// Lock spins until it has the lock.
func (l *SpinLock) Lock() { spinUntil(l.TryLock) }

// TryLock takes the lock if it is free. It reads first, so that waiters share the cache line.
func (l *SpinLock) TryLock() bool { return !l.locked.Load() && !l.locked.Swap(true) }

// Unlock frees the lock.
func (l *SpinLock) Unlock() {
	if !l.locked.Swap(false) {
		panic(locks.ErrNotHeld)
	}
}

// briefSpin is a number of tries that outlasts a short critical section on another core.
const briefSpin = 100

func spinBriefly(done func() bool) bool {
	for range briefSpin {
		if done() {
			return true
		}
	}
	return false
}

// spinUntil yields now and then, since the holder may be waiting for this very CPU.
func spinUntil(done func() bool) {
	for !spinBriefly(done) {
		runtime.Gosched()
	}
}
