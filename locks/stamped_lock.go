package locks

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// A StampedLock is held by one writer or by any number of readers, and can also be read
// optimistically: take a stamp, read, and then ask whether a writer came in between. That writes
// nothing, so optimistic readers slow down neither each other nor a writer.
//
// In Go, all data that is read optimistically has to be atomic: load and store it with package
// sync/atomic, under the write lock too. An optimistic read runs beside the writer, so on a plain
// variable it is a data race, whatever Validate says afterwards, and on a string, slice, map or
// interface it can crash. What the lock adds is that several atomic values belong together. Until
// Validate has said so they may not, so only copy them before that.
//
// The lock has no owner: whoever has the [Stamp] may unlock. It is not reentrant, for readers either,
// and has no conditions. Those who wait are served in order, but newcomers barge, readers ahead of a
// waiting writer too, so readers that always overlap can keep a writer out. Only RLockTimeout, and a
// reader that collides with another caller, give way to the queue.
//
// As with sync.RWMutex, readers are ordered against writers and not against each other, so the race
// detector reports a write made under the read lock.
//
// A stamp could pass for new again after 2^54 write locks. The zero value is unlocked.
type StampedLock struct {
	waitQueue // state: see stamp.go

	// While the state's count of readers is full, the state changes only under spillMu, and further
	// readers are counted in spilled. That leaves most of the word to the version.
	spillMu sync.Mutex
	spilled int
}

// TryOptimisticRead returns a stamp for Validate, or the zero Stamp while a writer is in. The data
// read under it has to be atomic: see [StampedLock].
func (l *StampedLock) TryOptimisticRead() Stamp {
	if state := l.state.Load(); state&stampWriting == 0 {
		return stampOf(state)
	}
	return Stamp{}
}

// Validate reports whether no writer has come or gone since stamp was given out. So it is true for a
// lock that is still held, and false for the zero Stamp.
func (l *StampedLock) Validate(stamp Stamp) bool { return stamp.hasVersionOf(l.state.Load()) }

// Lock waits for the write lock, through interrupts.
func (l *StampedLock) Lock() Stamp {
	stamp, ok := l.TryLock()
	if !ok {
		stamp = l.mustWait(false)
	}
	return stamp
}

// TryLock takes the write lock if nobody holds either lock.
func (l *StampedLock) TryLock() (stamp Stamp, ok bool) {
	for state := l.state.Load(); state&(stampWriting|stampReaders) == 0; state = l.state.Load() {
		if l.state.CompareAndSwap(state, state+stampWriting) {
			l.followReaders()
			return stampOf(state + stampWriting), true
		}
	}
	return Stamp{}, false
}

// LockContext is Lock until ctx is done or the thread is interrupted.
func (l *StampedLock) LockContext(ctx context.Context) (Stamp, error) {
	return l.lock(false, l.TryLock, waiter.Context(ctx))
}

// LockTimeout is Lock for at most d, or until the thread is interrupted.
func (l *StampedLock) LockTimeout(d time.Duration) (Stamp, error) {
	return l.lock(false, l.TryLock, waiter.Timeout(d))
}

// Unlock frees the write lock. It panics with [ErrNotHeld] unless stamp is the holder's.
func (l *StampedLock) Unlock(stamp Stamp) { mustHaveHeld(l.endWrite(stamp, 0)) }

// TryUnlock frees the write lock without its stamp, and reports whether it was held.
func (l *StampedLock) TryUnlock() bool { return l.endWrite(stampOf(l.state.Load()), 0) }

// RLock waits for a read lock, through interrupts.
func (l *StampedLock) RLock() Stamp {
	stamp, ok := l.tryRLockOnce()
	if !ok {
		stamp = l.mustWait(true)
	}
	return stamp
}

// TryRLock takes a read lock unless a writer is in.
func (l *StampedLock) TryRLock() (stamp Stamp, ok bool) {
	for state := l.state.Load(); state&stampWriting == 0; state = l.state.Load() {
		if l.addReader(state) {
			return readStampOf(state), true
		}
	}
	return Stamp{}, false
}

// RLockContext is RLock until ctx is done or the thread is interrupted.
func (l *StampedLock) RLockContext(ctx context.Context) (Stamp, error) {
	return l.lock(true, l.tryRLockOnce, waiter.Context(ctx))
}

// RLockTimeout is RLock for at most d, or until the thread is interrupted. As in Java, this form
// never goes ahead of those who wait.
func (l *StampedLock) RLockTimeout(d time.Duration) (Stamp, error) {
	return l.lock(true, func() (Stamp, bool) { return l.tryRLockInTurn(l.hasWaiters()) }, waiter.Timeout(d))
}

// RUnlock gives up one read lock. It panics with [ErrNotHeld] unless stamp is a read stamp of this
// version and there is a reader. Readers share a stamp, so one that unlocks twice can go unnoticed.
func (l *StampedLock) RUnlock(stamp Stamp) { mustHaveHeld(l.endRead(stamp)) }

// TryRUnlock gives up one read lock without its stamp, and reports whether there was one.
func (l *StampedLock) TryRUnlock() bool {
	for state := l.state.Load(); state&stampReaders != 0; state = l.state.Load() {
		if l.dropReader(state) {
			return true
		}
	}
	return false
}

// Release is Unlock or RUnlock, whichever stamp is for.
func (l *StampedLock) Release(stamp Stamp) { mustHaveHeld(l.endWrite(stamp, 0) || l.endRead(stamp)) }

// TryConvertToWrite trades stamp for the write lock, with no writer in between. That succeeds for the
// writer, for the only reader, and for a valid optimistic stamp while nobody holds the lock.
// Otherwise it changes nothing, and returns stamp and false.
func (l *StampedLock) TryConvertToWrite(stamp Stamp) (converted Stamp, ok bool) {
	ownReads := stamp.bits & stampReaders
	state := stamp.bits &^ stampIssued // the only one that allows it
	switch {
	case stamp.IsWrite():
		return stamp, l.Validate(stamp)
	case stamp != Stamp{} && l.state.CompareAndSwap(state, state-ownReads+stampWriting):
		l.followReaders()
		return stampOf(state + stampWriting), true
	}
	return stamp, false
}

// TryConvertToRead trades stamp for a read lock, with no writer in between. That succeeds for the
// writer, for a reader, and for a valid optimistic stamp. Otherwise it changes nothing, and returns
// stamp and false.
func (l *StampedLock) TryConvertToRead(stamp Stamp) (converted Stamp, ok bool) {
	if l.endWrite(stamp, 1) {
		return readStampOf(stamp.bits + stampWriting), true
	}
	if stamp.IsRead() {
		state := l.state.Load()
		return stamp, stamp.hasVersionOf(state) && state&stampReaders != 0
	}
	for state := l.state.Load(); stamp.IsOptimistic() && stamp.hasVersionOf(state); state = l.state.Load() {
		if l.addReader(state) {
			return readStampOf(state), true
		}
	}
	return stamp, false
}

// TryConvertToOptimistic releases the lock that stamp stands for, and returns an optimistic stamp
// that is valid until the next writer. An optimistic stamp is only validated. If stamp is no longer
// good it changes nothing, and returns stamp and false.
func (l *StampedLock) TryConvertToOptimistic(stamp Stamp) (converted Stamp, ok bool) {
	switch {
	case l.endWrite(stamp, 0):
		return stampOf(stamp.bits + stampWriting), true
	case l.endRead(stamp):
		return stampOf(stamp.bits), true
	}
	return stamp, stamp.IsOptimistic() && l.Validate(stamp)
}

// Locker returns the write lock as a sync.Locker, which needs no stamps.
func (l *StampedLock) Locker() sync.Locker { return (*stampedWriteSide)(l) }

// RLocker returns the read lock as a sync.Locker, which needs no stamps.
func (l *StampedLock) RLocker() sync.Locker { return (*stampedReadSide)(l) }

// IsLocked reports whether anyone holds the write lock.
func (l *StampedLock) IsLocked() bool { return l.state.Load()&stampWriting != 0 }

// TotalRHoldCount returns how many read locks are held.
func (l *StampedLock) TotalRHoldCount() int {
	_, readers := l.holders()
	return readers
}

// String describes the lock's state.
func (l *StampedLock) String() string {
	switch writing, readers := l.holders(); {
	case writing:
		return "StampedLock[Write-locked]"
	case readers > 0:
		return fmt.Sprintf("StampedLock[Read locks = %d]", readers)
	}
	return "StampedLock[Unlocked]"
}

func (l *StampedLock) holders() (writing bool, readers int) {
	l.spillMu.Lock()
	defer l.spillMu.Unlock()
	state := l.state.Load()
	return state&stampWriting != 0, int(state&stampReaders) + l.spilled
}

func mustHaveHeld(held bool) {
	if !held {
		panic(ErrNotHeld)
	}
}

// endWrite frees the write lock if stamp is the holder's, and in the same step lets in that many readers.
func (l *StampedLock) endWrite(stamp Stamp, readers int64) bool {
	state := stamp.bits &^ stampIssued
	if !stamp.IsWrite() || !l.state.CompareAndSwap(state, state+stampWriting+readers) {
		return false
	}
	l.wakeFirst()
	return true
}

func (l *StampedLock) endRead(stamp Stamp) bool {
	for stamp.IsRead() {
		state := l.state.Load()
		if !stamp.hasVersionOf(state) || state&stampReaders == 0 {
			break
		}
		if l.dropReader(state) {
			return true
		}
	}
	return false
}

// tryRLockOnce does not try again after a collision, so that a busy crowd of readers drains into the
// queue behind a waiting writer.
func (l *StampedLock) tryRLockOnce() (Stamp, bool) {
	if state := l.state.Load(); state&stampWriting == 0 && l.addReader(state) {
		return readStampOf(state), true
	}
	return Stamp{}, false
}

func (l *StampedLock) tryRLockInTurn(overtaking bool) (Stamp, bool) {
	if overtaking {
		return Stamp{}, false
	}
	return l.TryRLock()
}

// addReader and dropReader fail if the state is no longer the one given.
func (l *StampedLock) addReader(state int64) bool {
	if state&stampReaders == stampReaders {
		return l.spill(state, 1)
	}
	return l.countReaders(state, 1)
}

func (l *StampedLock) dropReader(state int64) bool {
	if state&stampReaders == stampReaders {
		return l.spill(state, -1)
	}
	dropped := l.countReaders(state, -1)
	if dropped && state&stampReaders == 1 {
		l.wakeFirst()
	}
	return dropped
}

func (l *StampedLock) spill(full int64, readers int) bool {
	l.spillMu.Lock()
	defer l.spillMu.Unlock()
	switch {
	case l.state.Load() != full:
		return false
	case l.spilled+readers < 0:
		l.state.Add(-1)
	default:
		l.spilled += readers
	}
	return true
}

// lock makes the first attempt itself, so that a call that need not wait allocates no claim.
func (l *StampedLock) lock(shared bool, attempt func() (Stamp, bool), limit *waiter.Limit) (Stamp, error) {
	err := limit.Admit()
	if err != nil {
		return Stamp{}, err
	}
	stamp, ok := attempt()
	if !ok {
		stamp, err = l.wait(shared, limit)
	}
	if err := keepUnlessCanceled(err, limit, func() { l.Release(stamp) }); err != nil {
		return Stamp{}, err
	}
	return stamp, nil
}

func (l *StampedLock) mustWait(shared bool) Stamp {
	stamp, err := l.wait(shared, waiter.Forever())
	must(err)
	return stamp
}

func (l *StampedLock) wait(shared bool, limit *waiter.Limit) (Stamp, error) {
	claim := &stampClaim{lock: l, shared: shared}
	err := l.acquire(request{acquirer: claim, shared: shared, spins: true, blocker: l}, limit)
	return claim.stamp, err
}

// A stampClaim keeps the stamp of the attempt that succeeded. Read from the state afterwards, it
// could be the next holder's, since TryUnlock needs none.
type stampClaim struct {
	lock   *StampedLock
	shared bool
	stamp  Stamp
}

func (c *stampClaim) tryAcquire(_ int64, overtaking bool) (ok bool) {
	if c.shared {
		c.stamp, ok = c.lock.tryRLockInTurn(overtaking)
	} else {
		c.stamp, ok = c.lock.TryLock()
	}
	return ok
}

type (
	stampedWriteSide StampedLock
	stampedReadSide  StampedLock
)

func (l *stampedWriteSide) Lock()   { (*StampedLock)(l).Lock() }
func (l *stampedWriteSide) Unlock() { mustHaveHeld((*StampedLock)(l).TryUnlock()) }
func (l *stampedReadSide) Lock()    { (*StampedLock)(l).RLock() }
func (l *stampedReadSide) Unlock()  { mustHaveHeld((*StampedLock)(l).TryRUnlock()) }
