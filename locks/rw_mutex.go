package locks

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// An RWMutex is held by one writer or by any number of readers. Like sync.RWMutex it has no owner: any
// goroutine may lock or unlock it, and its last user may clear or reuse it. The zero value is unlocked
// and barging.
//
// Neither side can be kept out for good. New readers give way to a writer that waits, so a reader must not
// lock again; if that writer gives up, they go in. Writers barge as on a [Mutex], for about a millisecond.
// When fair, everyone gives way to anyone queued.
type RWMutex struct{ gate }

// NewRWMutex returns an unlocked RWMutex.
func NewRWMutex(f Fairness) *RWMutex { return &RWMutex{gate{fair: f.isFair()}} }

// Lock waits for the write lock, through interrupts.
func (l *RWMutex) Lock() {
	if raceEnabled || !l.state.CompareAndSwap(0, writer) {
		l.lockSlow()
	}
}

//go:noinline
func (l *RWMutex) lockSlow() { must(l.acquire(writer, l, waiter.Forever())) }

// TryLock takes the write lock if nobody holds either, on the terms of [Mutex.TryLock].
func (l *RWMutex) TryLock() bool { return l.take(writer, givesWay(writer)) }

// LockContext is Lock until ctx is done or the thread is interrupted.
func (l *RWMutex) LockContext(ctx context.Context) error {
	return l.acquire(writer, l, waiter.Context(ctx))
}

// LockTimeout is Lock for at most d, or until the thread is interrupted.
func (l *RWMutex) LockTimeout(d time.Duration) error { return l.acquire(writer, l, waiter.Timeout(d)) }

// Unlock frees the write lock. It panics with [ErrNotHeld] if there is no writer.
func (l *RWMutex) Unlock() {
	l.edges.beforeWriteRelease()
	if !l.state.CompareAndSwap(writer, 0) {
		l.release(writer)
	}
}

// RLock waits for the read lock, through interrupts.
func (l *RWMutex) RLock() {
	if raceEnabled || !l.state.CompareAndSwap(0, oneReader) {
		l.rlockSlow()
	}
}

func (l *RWMutex) rlockSlow() {
	if !l.take(oneReader, givesWay(oneReader)|inOrder) {
		must(l.acquire(oneReader, l, waiter.Forever()))
	}
}

// TryRLock takes the read lock unless a writer holds it or, as with sync.RWMutex, waits for it.
func (l *RWMutex) TryRLock() bool { return l.take(oneReader, givesWay(oneReader)) }

// RLockContext is RLock until ctx is done or the thread is interrupted.
func (l *RWMutex) RLockContext(ctx context.Context) error {
	return l.acquire(oneReader, l, waiter.Context(ctx))
}

// RLockTimeout is RLock for at most d, or until the thread is interrupted.
func (l *RWMutex) RLockTimeout(d time.Duration) error {
	return l.acquire(oneReader, l, waiter.Timeout(d))
}

// RUnlock gives up one read hold. It panics with [ErrNotHeld] if there is no reader.
func (l *RWMutex) RUnlock() {
	if raceEnabled || !l.state.CompareAndSwap(oneReader, 0) {
		l.release(oneReader)
	}
}

// RLocker returns the read lock as a sync.Locker.
func (l *RWMutex) RLocker() sync.Locker { return (*rwMutexReader)(l) }

type rwMutexReader RWMutex

func (l *rwMutexReader) Lock()   { (*RWMutex)(l).RLock() }
func (l *rwMutexReader) Unlock() { (*RWMutex)(l).RUnlock() }

// IsLocked reports whether anyone holds the write lock.
func (l *RWMutex) IsLocked() bool { return l.state.Load()&writer != 0 }

// String describes the lock's state.
func (l *RWMutex) String() string {
	switch state := l.state.Load() & anyHolder; state {
	case 0:
		return "RWMutex[Unlocked]"
	case writer:
		return "RWMutex[Locked]"
	default:
		return fmt.Sprintf("RWMutex[Read locks = %d]", state/oneReader)
	}
}
