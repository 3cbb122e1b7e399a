package locks

import (
	"context"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// A Mutex is a lock with no owner, like sync.Mutex: it is not reentrant, any goroutine may unlock it,
// and its last user may clear or reuse it as soon as Unlock has returned. The zero value is unlocked and
// barging.
//
// Even a barging Mutex keeps nobody out for good: a waiter that loses to a newcomer after a millisecond gets
// the lock at the next Unlock.
type Mutex struct{ gate }

// NewMutex returns an unlocked Mutex.
func NewMutex(f Fairness) *Mutex { return &Mutex{gate{fair: f.isFair()}} }

// Lock waits for the lock, through interrupts.
func (m *Mutex) Lock() {
	if !m.state.CompareAndSwap(0, writer) {
		m.lockSlow()
	}
}

//go:noinline
func (m *Mutex) lockSlow() { must(m.acquire(writer, m, waiter.Forever())) }

// TryLock takes the lock if it is free, even when fair and others wait, unless it has been promised to a
// waiter that has lost it for a millisecond.
func (m *Mutex) TryLock() bool { return m.take(writer, givesWay(writer)) }

// LockContext is Lock until ctx is done or the thread is interrupted.
func (m *Mutex) LockContext(ctx context.Context) error {
	return m.acquire(writer, m, waiter.Context(ctx))
}

// LockTimeout is Lock for at most d, or until the thread is interrupted.
func (m *Mutex) LockTimeout(d time.Duration) error { return m.acquire(writer, m, waiter.Timeout(d)) }

// Unlock frees the lock. It panics with [ErrNotHeld] if the lock is free.
func (m *Mutex) Unlock() {
	if !m.state.CompareAndSwap(writer, 0) {
		m.release(writer)
	}
}

// NewCondition returns a new condition of the lock. Like a sync.Cond, it may be signalled without the lock.
func (m *Mutex) NewCondition() *Condition { return &Condition{mutex: m} }

// IsLocked reports whether anyone holds the lock.
func (m *Mutex) IsLocked() bool { return m.state.Load()&writer != 0 }

// String describes the lock's state.
func (m *Mutex) String() string {
	if m.IsLocked() {
		return "Mutex[Locked]"
	}
	return "Mutex[Unlocked]"
}
