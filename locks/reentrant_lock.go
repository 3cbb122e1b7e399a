package locks

import (
	"context"
	"time"

	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/waiter"
)

// A ReentrantLock belongs to the thread that locked it, which may lock it again, up to
// 2,147,483,647 times, and must unlock it as often. Each of those locks is a hold. A thread that terminates
// leaves it locked.
//
// Locking and unlocking panic with parker.ErrNotBound on a plain goroutine. The zero value is
// unlocked and barging.
type ReentrantLock struct {
	waitQueue // state: the owner's ID, or 0
	fair      bool
	reentries int64 // the holds beyond the first; only the owner touches it
	entry     thread.Ownable
}

// NewReentrantLock returns an unlocked ReentrantLock.
func NewReentrantLock(f Fairness) *ReentrantLock { return &ReentrantLock{fair: f.isFair()} }

// Lock waits for the lock, through interrupts.
func (l *ReentrantLock) Lock() {
	if self := thread.At(thread.Slot()); self != nil && (!l.fair || !l.hasWaiters()) {
		if l.state.CompareAndSwap(0, int64(self.ID())) {
			if !self.Owned().AddAgain(&l.entry) {
				self.Owned().Add(&l.entry, (*heldLock)(l))
			}
			return
		}
	}
	l.lockSlow()
}

//go:noinline
func (l *ReentrantLock) lockSlow() { must(l.lock(waiter.Forever())) }

// TryLock takes the lock if it is free or the caller's, even when fair and others wait.
func (l *ReentrantLock) TryLock() bool { return l.tryAcquire(1, false) }

// LockContext is Lock until ctx is done or the thread is interrupted.
func (l *ReentrantLock) LockContext(ctx context.Context) error { return l.lock(waiter.Context(ctx)) }

// LockTimeout is Lock for at most d, or until the thread is interrupted.
func (l *ReentrantLock) LockTimeout(d time.Duration) error { return l.lock(waiter.Timeout(d)) }

// Unlock gives up one hold. It panics with [ErrNotHeld] if the caller has none.
func (l *ReentrantLock) Unlock() {
	self := thread.At(thread.Slot())
	if self == nil {
		self = mustBeBound()
	}
	if l.owner() != self.ID() {
		panic(ErrNotHeld)
	}
	if l.reentries > 0 {
		l.reentries--
		return
	}
	self.Owned().Remove(&l.entry)
	l.state.Store(0)
	if l.first.Load() != nil {
		l.wakeFirst()
	}
}

// NewCondition returns a new condition of the lock.
func (l *ReentrantLock) NewCondition() *Condition { return &Condition{lock: l} }

// HoldCount returns how many holds the caller has.
func (l *ReentrantLock) HoldCount() int {
	if !callerIs(l.owner()) {
		return 0
	}
	return int(l.reentries + 1)
}

// IsLocked reports whether any thread holds the lock.
func (l *ReentrantLock) IsLocked() bool { return l.owner() != 0 }

// String describes the lock's state and names its owner.
func (l *ReentrantLock) String() string {
	if id := l.owner(); id != 0 {
		return "ReentrantLock[Locked by thread " + describeThread(id) + "]"
	}
	return "ReentrantLock[Unlocked]"
}

func (l *ReentrantLock) owner() uint64 { return uint64(l.state.Load()) }

func (l *ReentrantLock) lock(limit *waiter.Limit) error {
	mustBeBound()
	return keepUnlessCanceled(l.acquire(l.exclusive(1), limit), limit, l.Unlock)
}

func (l *ReentrantLock) tryAcquire(holds int64, overtaking bool) bool {
	switch self := mustBeBound(); l.owner() {
	case 0:
		if overtaking && l.fair || !l.state.CompareAndSwap(0, int64(self.ID())) {
			return false
		}
		l.reentries = holds - 1
		self.Owned().Add(&l.entry, (*heldLock)(l))
		return true
	case self.ID():
		if l.reentries+holds >= maxHolds {
			panic(ErrOverflow)
		}
		l.reentries += holds
		return true
	default:
		return false
	}
}

func (l *ReentrantLock) exclusive(holds int64) request {
	return request{acquirer: l, amount: holds, blocker: l, held: (*heldLock)(l), spins: true, fair: l.fair}
}

func (l *ReentrantLock) holding() (int64, bool) {
	if l.owner() != mustBeBound().ID() {
		return 0, false
	}
	return l.reentries + 1, true
}

func (l *ReentrantLock) releaseAll(int64) {
	l.reentries = 0
	l.Unlock()
}
