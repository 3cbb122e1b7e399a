package locks

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/waiter"
)

// A ReentrantRWLock is held by one writer or by any number of readers, and both may re-enter. The
// writer may also take the read lock, and downgrades by then releasing the write lock. A reader
// cannot upgrade: see [ErrUpgrade].
//
// When barging, a new reader gives way only to a writer at the front of the queue. When fair,
// everyone gives way to anyone queued. A thread that holds either lock never gives way.
//
// Locking and unlocking panic with parker.ErrNotBound on a plain goroutine. The write holds, and
// all read holds together, are each limited to 2,147,483,647. The zero value is unlocked and barging.
type ReentrantRWLock struct {
	waitQueue // state: write holds * oneWrite + read holds
	fair      bool
	writer    atomic.Uint64 // its ID, or 0; while there is one, only it changes the state
	edges     readEdges
	entry     thread.Ownable
}

const oneWrite = 1 << 32

func writeHolds(state int64) int64 { return state / oneWrite }
func readHolds(state int64) int64  { return state % oneWrite }

// NewReentrantRWLock returns an unlocked ReentrantRWLock.
func NewReentrantRWLock(f Fairness) *ReentrantRWLock { return &ReentrantRWLock{fair: f.isFair()} }

// Lock waits for the write lock, through interrupts. It panics with [ErrUpgrade] if the caller
// holds only the read lock.
func (l *ReentrantRWLock) Lock() {
	if self := thread.At(thread.Slot()); self != nil && !l.hasWaiters() && l.state.CompareAndSwap(0, oneWrite) {
		l.becomeWriter(self)
		return
	}
	must(l.lock(waiter.Forever()))
}

// TryLock takes the write lock if it is free or the caller's, even when fair and others wait.
func (l *ReentrantRWLock) TryLock() bool { return l.tryAcquire(oneWrite, false) }

// LockContext is Lock until ctx is done or the thread is interrupted. Where Lock would panic with
// [ErrUpgrade], it returns that.
func (l *ReentrantRWLock) LockContext(ctx context.Context) error { return l.lock(waiter.Context(ctx)) }

// LockTimeout is LockContext with a limit of d.
func (l *ReentrantRWLock) LockTimeout(d time.Duration) error { return l.lock(waiter.Timeout(d)) }

// Unlock gives up one write hold. It panics with [ErrNotHeld] if the caller has none.
func (l *ReentrantRWLock) Unlock() {
	self := thread.At(thread.Slot())
	if self == nil || l.writer.Load() != self.ID() {
		mustBeBound()
		panic(ErrNotHeld)
	}
	l.releaseAs(self, oneWrite)
}

// RLock waits for the read lock, through interrupts.
func (l *ReentrantRWLock) RLock() {
	if self := thread.At(thread.Slot()); !raceEnabled && self != nil {
		if !l.hasWaiters() {
			if l.state.CompareAndSwap(0, 1) {
				self.ReadHolds().Add(&l.entry, (*heldRWLock)(l), 1)
				return
			}
		}
	}
	l.rlockSlow()
}

func (l *ReentrantRWLock) rlockSlow() {
	if !(*readSide)(l).tryAcquire(1, l.hasWaiters()) {
		must(l.rlock(waiter.Forever()))
	}
}

// TryRLock takes the read lock unless another thread holds the write lock, even when others wait.
func (l *ReentrantRWLock) TryRLock() bool { return (*readSide)(l).tryAcquire(1, false) }

// RLockContext is RLock until ctx is done or the thread is interrupted.
func (l *ReentrantRWLock) RLockContext(ctx context.Context) error {
	return l.rlock(waiter.Context(ctx))
}

// RLockTimeout is RLock for at most d, or until the thread is interrupted.
func (l *ReentrantRWLock) RLockTimeout(d time.Duration) error { return l.rlock(waiter.Timeout(d)) }

// RUnlock gives up one read hold. It panics with [ErrNotHeld] if the caller has none.
func (l *ReentrantRWLock) RUnlock() {
	if self := thread.At(thread.Slot()); self == nil || !self.ReadHolds().DropFirst(&l.entry) {
		l.dropReadHold()
	}
	l.edges.beforeReadRelease()
	state := l.state.Add(-1)
	l.edges.afterReadRelease()
	if state == 0 && l.first.Load() != nil {
		l.wakeFirst()
	}
}

func (l *ReentrantRWLock) dropReadHold() {
	holds := mustBeBound().ReadHolds()
	if holds.Count(&l.entry) == 0 {
		panic(ErrNotHeld)
	}
	holds.Add(&l.entry, (*heldRWLock)(l), -1)
}

// RLocker returns the read lock as a sync.Locker.
func (l *ReentrantRWLock) RLocker() sync.Locker { return (*readSide)(l) }

// NewCondition returns a new condition of the write lock. A wait on it gives up the caller's read
// holds too, and restores them.
func (l *ReentrantRWLock) NewCondition() *Condition { return &Condition{lock: l} }

// HoldCount returns how many write holds the caller has.
func (l *ReentrantRWLock) HoldCount() int {
	if !callerIs(l.writer.Load()) {
		return 0
	}
	return int(writeHolds(l.state.Load()))
}

// RHoldCount returns how many read holds the caller has.
func (l *ReentrantRWLock) RHoldCount() int {
	if self := thread.Current(); self != nil {
		return self.ReadHolds().Count(&l.entry)
	}
	return 0
}

// TotalRHoldCount returns how many read holds all threads have together.
func (l *ReentrantRWLock) TotalRHoldCount() int { return int(readHolds(l.state.Load())) }

// IsLocked reports whether any thread holds the write lock.
func (l *ReentrantRWLock) IsLocked() bool { return writeHolds(l.state.Load()) != 0 }

// String describes the lock's state and names its writer.
func (l *ReentrantRWLock) String() string {
	state, writer := l.state.Load(), ""
	if id := l.writer.Load(); id != 0 {
		writer = ", Locked by thread " + describeThread(id)
	}
	return fmt.Sprintf("ReentrantRWLock[Write locks = %d, Read locks = %d%s]", writeHolds(state), readHolds(state), writer)
}

func (l *ReentrantRWLock) lock(limit *waiter.Limit) error {
	if self := mustBeBound(); self.ReadHolds().Count(&l.entry) > 0 && l.writer.Load() != self.ID() {
		if err := limit.Admit(); err != nil {
			return err
		}
		return ErrUpgrade
	}
	return keepUnlessCanceled(l.acquire(l.exclusive(oneWrite), limit), limit, l.Unlock)
}

// tryAcquire adds amount to the state as the writer. After a condition's wait, amount includes the
// caller's read holds, whose count in its own record was never touched.
func (l *ReentrantRWLock) tryAcquire(amount int64, overtaking bool) bool {
	self := mustBeBound()
	if state := l.state.Load(); state != 0 {
		if l.writer.Load() != self.ID() {
			return false
		}
		if writeHolds(state) == maxHolds {
			panic(ErrOverflow)
		}
		l.state.Add(amount)
		return true
	}
	if overtaking && l.fair || !l.state.CompareAndSwap(0, amount) {
		return false
	}
	l.becomeWriter(self)
	return true
}

func (l *ReentrantRWLock) becomeWriter(self *thread.Record) {
	l.edges.afterWriteAcquire()
	l.writer.Store(self.ID())
	if !self.Owned().AddAgain(&l.entry) {
		self.Owned().Add(&l.entry, (*heldRWLock)(l))
	}
}

func (l *ReentrantRWLock) exclusive(amount int64) request {
	return request{acquirer: l, amount: amount, blocker: l, held: (*heldRWLock)(l), spins: true, fair: l.fair}
}

func (l *ReentrantRWLock) holding() (int64, bool) {
	held := l.writer.Load() == mustBeBound().ID()
	return l.state.Load(), held
}

func (l *ReentrantRWLock) releaseAll(amount int64) { l.releaseAs(mustBeBound(), amount) }

// releaseAs takes amount from the state, as the writer.
func (l *ReentrantRWLock) releaseAs(self *thread.Record, amount int64) {
	state := l.state.Load() - amount
	if writeHolds(state) > 0 {
		l.state.Store(state)
		return
	}
	self.Owned().Remove(&l.entry)
	l.edges.beforeWriteRelease()
	l.writer.Store(0)
	l.state.Store(state)
	if l.first.Load() != nil {
		l.wakeFirst()
	}
}

func (l *ReentrantRWLock) rlock(limit *waiter.Limit) error {
	mustBeBound()
	r := request{acquirer: (*readSide)(l), shared: true, blocker: l, held: (*heldRWLock)(l), spins: true, fair: l.fair}
	return keepUnlessCanceled(l.acquire(r, limit), limit, l.RUnlock)
}

type readSide ReentrantRWLock

func (l *readSide) Lock()   { (*ReentrantRWLock)(l).RLock() }
func (l *readSide) Unlock() { (*ReentrantRWLock)(l).RUnlock() }

func (l *readSide) tryAcquire(_ int64, overtaking bool) bool {
	self := mustBeBound()
	isWriter := l.writer.Load() == self.ID()
	// A holder that gave way would wait for a writer that waits for it.
	if overtaking && !isWriter && self.ReadHolds().Count(&l.entry) == 0 && l.mustGiveWay() {
		return false
	}
	if !l.addReader(isWriter) {
		return false
	}
	self.ReadHolds().Add(&l.entry, (*heldRWLock)(l), 1)
	return true
}

func (l *readSide) addReader(isWriter bool) bool {
	if raceEnabled {
		l.edges.beforeReadAcquire()
		defer l.edges.afterReadAcquire()
	}
	for {
		state := l.state.Load()
		if writeHolds(state) != 0 && !isWriter {
			return false
		}
		if readHolds(state) == maxHolds {
			panic(ErrOverflow)
		}
		if l.state.CompareAndSwap(state, state+1) {
			return true
		}
	}
}

func (l *readSide) mustGiveWay() bool {
	first := l.first.Load()
	return l.fair || first != nil && !first.shared
}
