package locks

import (
	"context"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// A Mutex is a lock with no owner, like sync.Mutex: it is not reentrant, and any goroutine may
// unlock it. The zero value is unlocked and barging.
//
// Unlike sync.Mutex, a barging Mutex never turns fair by itself, so a goroutine that locks again at
// once can keep a waiter out for good. Use [Fair] where that can happen.
type Mutex struct {
	waitQueue // state: 1 when locked
	fair      bool
}

// NewMutex returns an unlocked Mutex.
func NewMutex(f Fairness) *Mutex { return &Mutex{fair: f.isFair()} }

// Lock waits for the lock, through interrupts.
func (m *Mutex) Lock() {
	if m.fair || !m.state.CompareAndSwap(0, 1) {
		m.lockSlow()
	}
}

func (m *Mutex) lockSlow() { must(m.acquire(m.exclusive(1), waiter.Forever())) }

// TryLock takes the lock if it is free, even when fair and others wait.
func (m *Mutex) TryLock() bool { return m.tryAcquire(1, false) }

// LockContext is Lock until ctx is done or the thread is interrupted.
func (m *Mutex) LockContext(ctx context.Context) error {
	return m.acquire(m.exclusive(1), waiter.Context(ctx))
}

// LockTimeout is Lock for at most d, or until the thread is interrupted.
func (m *Mutex) LockTimeout(d time.Duration) error {
	return m.acquire(m.exclusive(1), waiter.Timeout(d))
}

// Unlock frees the lock. It panics with [ErrNotHeld] if the lock is free.
func (m *Mutex) Unlock() {
	if m.state.Swap(0) == 0 {
		panic(ErrNotHeld)
	}
	if m.first.Load() != nil {
		m.wakeFirst()
	}
}

// NewCondition returns a new condition of the lock.
func (m *Mutex) NewCondition() *Condition { return &Condition{lock: m} }

// IsLocked reports whether anyone holds the lock.
func (m *Mutex) IsLocked() bool { return m.state.Load() != 0 }

// String describes the lock's state.
func (m *Mutex) String() string {
	if m.IsLocked() {
		return "Mutex[Locked]"
	}
	return "Mutex[Unlocked]"
}

func (m *Mutex) tryAcquire(_ int64, overtaking bool) bool {
	return (!overtaking || !m.fair) && m.state.Load() == 0 && m.state.CompareAndSwap(0, 1)
}

func (m *Mutex) exclusive(int64) request { return request{acquirer: m, blocker: m, spins: !m.fair} }
func (m *Mutex) holding() (int64, bool)  { return 1, m.IsLocked() }
func (m *Mutex) releaseAll(int64)        { m.Unlock() }
