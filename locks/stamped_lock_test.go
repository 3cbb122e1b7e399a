package locks_test

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

// stampedWriter is the write lock, for the contract suite.
type stampedWriter struct{ *locks.StampedLock }

func (l stampedWriter) Lock()         { l.Locker().Lock() }
func (l stampedWriter) Unlock()       { l.Locker().Unlock() }
func (l stampedWriter) TryLock() bool { return granted(l.StampedLock.TryLock()) }
func (l stampedWriter) LockContext(ctx context.Context) error {
	return refusal(l.StampedLock.LockContext(ctx))
}
func (l stampedWriter) LockTimeout(d time.Duration) error {
	return refusal(l.StampedLock.LockTimeout(d))
}

func granted(_ locks.Stamp, ok bool) bool    { return ok }
func refusal(_ locks.Stamp, err error) error { return err }

// stampedReadForms has the form that ignores interrupts first.
func stampedReadForms(t *testing.T, l *locks.StampedLock) []func() error {
	return []func() error{
		noError(l.RLocker().Lock),
		func() error { return refusal(l.RLockContext(t.Context())) },
		func() error { return refusal(l.RLockTimeout(forever)) },
	}
}

func stampKind(s locks.Stamp) (kind string) {
	for name, is := range map[string]bool{"write": s.IsWrite(), "read": s.IsRead(), "optimistic": s.IsOptimistic()} {
		if is {
			kind += name
		}
	}
	return kind
}

// The expected results are what JDK 17 and 25 give.
func TestStampedEveryStampInEveryCall(t *testing.T) {
	type lock = *locks.StampedLock
	const free, written, one, two = "Unlocked", "Write-locked", "Read locks = 1", "Read locks = 2"
	then := func(first func(lock) locks.Stamp, next func(lock, locks.Stamp)) func(lock) locks.Stamp {
		return func(l lock) locks.Stamp { s := first(l); next(l, s); return s }
	}
	zero := func(lock) locks.Stamp { return locks.Stamp{} }
	read, write := func(l lock, _ locks.Stamp) { l.RLock() }, func(l lock, _ locks.Stamp) { l.Lock() }
	wrote := func(l lock, _ locks.Stamp) { l.Unlock(l.Lock()) }
	oldRead, oldWrite := then(lock.RLock, lock.RUnlock), then(lock.Lock, lock.Unlock)
	for name, c := range map[string]struct {
		stamp func(lock) locks.Stamp
		valid bool
		// The lock's state after each call, or "" if the call is refused.
		toWrite, toRead, toOptimistic, unlock, rUnlock string
	}{
		"zero":                    {stamp: zero},
		"zero, a reader":          {stamp: then(zero, read)},
		"zero, a writer":          {stamp: then(zero, write)},
		"optimistic":              {lock.TryOptimisticRead, true, written, one, free, "", ""},
		"optimistic, a reader":    {then(lock.TryOptimisticRead, read), true, "", two, one, "", ""},
		"optimistic, a writer":    {stamp: then(lock.TryOptimisticRead, write)},
		"optimistic, stale":       {stamp: then(lock.TryOptimisticRead, wrote)},
		"read":                    {lock.RLock, true, written, one, free, "", free},
		"read, another reader":    {then(lock.RLock, read), true, "", two, one, "", one},
		"read, released":          {stamp: oldRead, valid: true},
		"read, a writer":          {stamp: then(oldRead, write)},
		"read, a later reader":    {stamp: then(then(oldRead, wrote), read)},
		"write":                   {lock.Lock, true, written, one, free, free, ""},
		"write, released":         {stamp: oldWrite},
		"write, a later writer":   {stamp: then(oldWrite, write)},
		"write, a later reader":   {stamp: then(oldWrite, read)},
		"optimistic, in a writer": {stamp: func(l lock) locks.Stamp { l.Lock(); return l.TryOptimisticRead() }},
	} {
		check := func(call, want string, succeeds func(lock, locks.Stamp) bool) {
			l := new(locks.StampedLock)
			stamp := c.stamp(l)
			assert.Equal(t, c.valid, l.Validate(stamp), name)
			after := l.String()
			if want != "" {
				after = "StampedLock[" + want + "]"
			}
			assert.Equal(t, []any{want != "", after}, []any{succeeds(l, stamp), l.String()}, "%s: %s", name, call)
		}
		converts := func(kind string, convert func(lock, locks.Stamp) (locks.Stamp, bool)) func(lock, locks.Stamp) bool {
			return func(l lock, stamp locks.Stamp) bool {
				converted, ok := convert(l, stamp)
				if ok {
					assert.Equal(t, []any{kind, true}, []any{stampKind(converted), l.Validate(converted)}, name)
				} else {
					assert.Equal(t, stamp, converted, name)
				}
				return ok
			}
		}
		unlocks := func(unlock func(lock, locks.Stamp)) func(lock, locks.Stamp) bool {
			return func(l lock, stamp locks.Stamp) (ok bool) {
				defer func() { assert.True(t, ok || recover() == any(locks.ErrNotHeld), name) }()
				unlock(l, stamp)
				return true
			}
		}
		check("to write", c.toWrite, converts("write", lock.TryConvertToWrite))
		check("to read", c.toRead, converts("read", lock.TryConvertToRead))
		check("to optimistic", c.toOptimistic, converts("optimistic", lock.TryConvertToOptimistic))
		check("Unlock", c.unlock, unlocks(lock.Unlock))
		check("RUnlock", c.rUnlock, unlocks(lock.RUnlock))
		check("Release", c.unlock+c.rUnlock, unlocks(lock.Release))
	}
	assert.Empty(t, stampKind(locks.Stamp{}))
}

func TestStampedUnlocksWithoutAStamp(t *testing.T) {
	var l locks.StampedLock
	assert.False(t, l.TryUnlock() || l.TryRUnlock())
	assert.PanicsWithValue(t, locks.ErrNotHeld, l.RLocker().Unlock)
	stamp := l.Lock()
	assert.True(t, l.IsLocked())
	assert.False(t, l.TryRUnlock() || granted(l.TryRLock()))
	assert.True(t, l.TryUnlock())
	assert.False(t, l.Validate(stamp))
	require.True(t, granted(l.TryRLock()))
	assert.False(t, l.TryUnlock() || l.IsLocked() || granted(l.TryLock()))
	assert.True(t, l.TryRUnlock())
	assert.Zero(t, l.TotalRHoldCount())
}

func TestStampedVersionWrapsOnlyAfterAllItsBits(t *testing.T) {
	var l locks.StampedLock
	first := l.TryOptimisticRead()
	for bit := range 54 {
		l.SkipWriters(1<<bit - 1)
		l.Unlock(l.Lock())
		assert.False(t, l.Validate(first))
		assert.True(t, l.Validate(l.TryOptimisticRead()))
	}
	l.Unlock(l.Lock())
	assert.True(t, l.Validate(first))
	assert.False(t, l.Validate(locks.Stamp{}))
}

func TestStampedQueuedReadersEnterTogetherUpToAWriter(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		for _, downgrade := range []bool{false, true} {
			l := new(locks.StampedLock)
			stamp := l.Lock()
			var readers []*actor.Call[error]
			for _, form := range stampedReadForms(t, l) {
				readers = append(readers, queueUp(l, hire(), form))
			}
			writer, late := queueUp(l, hire(), l.Lock), queueUp(l, hire(), l.RLock)
			if downgrade {
				stamp, _ = l.TryConvertToRead(stamp)
			} else {
				l.Unlock(stamp)
			}
			for _, reader := range readers {
				assert.NoError(t, reader.Result())
			}
			if downgrade {
				l.RUnlock(stamp)
			}
			assert.Equal(t, []int{3, 2}, []int{l.TotalRHoldCount(), l.QueueLength()})
			for range readers {
				l.RLocker().Unlock()
			}
			assert.True(t, granted(l.TryConvertToOptimistic(writer.Result())))
			l.RUnlock(late.Result())
		}
	})
}

func TestStampedOnlyTheTimedReadGivesWayToAWriter(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		l, a := new(locks.StampedLock), hire()
		stamp, forms := l.RLock(), stampedReadForms(t, l)
		ctx, cancel := context.WithCancel(t.Context())
		writer := queueUp(l, hire(), func() error { return refusal(l.LockContext(ctx)) })
		assert.True(t, l.Validate(l.TryOptimisticRead()))
		assert.NoError(t, actor.Get(a, forms[0]))
		assert.NoError(t, actor.Get(a, forms[1]))
		assert.True(t, granted(l.TryRLock()))
		assert.ErrorIs(t, refusal(l.RLockTimeout(0)), locks.ErrTimeout)
		timed := queueUp(l, a, forms[2])
		cancel()
		assert.ErrorIs(t, writer.Result(), context.Canceled)
		assert.NoError(t, timed.Result())
		assert.Equal(t, 5, l.TotalRHoldCount())
		assert.True(t, l.Validate(stamp))
	})
}

func TestStampedConversionsAndAWaitingWriter(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		l := new(locks.StampedLock)
		stamp := l.RLock()
		writer := queueUp(l, hire(), l.Lock)
		for _, convert := range []func(locks.Stamp) (locks.Stamp, bool){l.TryConvertToWrite, l.TryConvertToRead, l.TryConvertToOptimistic} {
			require.Equal(t, 1, l.QueueLength())
			var ok bool
			stamp, ok = convert(stamp)
			require.True(t, ok)
		}
		assert.True(t, l.Validate(writer.Result()))
		assert.False(t, l.Validate(stamp))
	})
}

func TestStampedReadersLimitsAndInterrupts(t *testing.T) {
	eachCrew(t, true, func(t *testing.T, hire crew) {
		l, a := new(locks.StampedLock), hire()
		forms := stampedReadForms(t, l)
		assert.ErrorIs(t, refusal(l.RLockContext(deadContext())), context.Canceled, "even on a free lock")
		for _, form := range forms[1:] {
			a.Interrupt()
			assert.ErrorIs(t, actor.Get(a, form), parker.ErrInterrupted, "even on a free lock")
			stamp := l.Lock()
			call := queueUp(l, a, form)
			a.Interrupt()
			assert.ErrorIs(t, call.Result(), parker.ErrInterrupted)
			assert.False(t, a.IsInterrupted())
			l.Unlock(stamp)
		}
		stamp := l.Lock()
		none, err := l.RLockTimeout(100 * time.Microsecond)
		assert.Equal(t, []any{locks.Stamp{}, locks.ErrTimeout}, []any{none, err})
		call := queueUp(l, a, l.RLock)
		assertSleepsThrough(t, a, call)
		assert.Same(t, l, a.Blocker())
		l.Unlock(stamp)
		l.RUnlock(call.Result())
		assert.True(t, a.IsInterrupted() && a.HasPermit())
	})
}

func TestStampedCountsMoreReadersThanItsWordCan(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		const held = locks.StampReaders - 2
		l := new(locks.StampedLock)
		for range held {
			l.RLock()
		}
		together(hire, 3, func(int) { // to and fro across the limit
			for range scaled(20_000) {
				first, second := l.RLock(), l.RLock()
				l.RUnlock(first)
				l.RUnlock(second)
			}
		})
		require.Equal(t, held, l.TotalRHoldCount())

		stamp := l.TryOptimisticRead()
		for range 1000 - held {
			require.True(t, granted(l.TryConvertToRead(stamp)))
		}
		writer := queueUp(l, hire(), l.Lock)
		for left := 1000; left > 0; left-- {
			require.Equal(t, []any{left, true}, []any{l.TotalRHoldCount(), l.Validate(stamp)})
			l.RLocker().Unlock()
		}
		l.Unlock(writer.Result())
	})
}

func TestStampedReaderDoesNotSpillOnceThereIsRoom(t *testing.T) {
	var l locks.StampedLock
	assert.False(t, l.AddReaderLate(locks.StampReaders), "a writer could enter beside it")
	assert.Zero(t, l.TotalRHoldCount())
}

// Writers keep two values equal, and reach the write lock by every route.
func TestStampedValidReadsAreNeverTorn(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		var l locks.StampedLock
		var x, y, valid, invalid atomic.Int64
		var r room
		together(hire, 4, func(worker int) {
			for round := 0; round < scaled(400) || valid.Load() < 20 || invalid.Load() < 20; round++ {
				stamp := l.TryOptimisticRead()
				seen := x.Load()
				if round%2 == 0 {
					runtime.Gosched()
				}
				if equal := y.Load() == seen; l.Validate(stamp) {
					assert.True(t, equal)
					valid.Add(1)
				} else if stamp.IsOptimistic() {
					invalid.Add(1)
				}
				if (worker+round)%3 == 0 {
					stamp = l.RLock()
					seen = int64(r.visits)
				}
				stamp, ok := l.TryConvertToWrite(stamp)
				if ok {
					assert.Equal(t, seen, x.Load(), "no writer came in between")
				} else {
					l.TryConvertToOptimistic(stamp)
					stamp = l.Lock()
				}
				r.visit(t, func() { x.Add(1); runtime.Gosched(); y.Add(1) })
				l.Unlock(stamp)
				runtime.Gosched()
			}
		})
		assert.Equal(t, "StampedLock[Unlocked]", l.String())
	})
}

func TestStampedReadsAllocateNothing(t *testing.T) {
	var l locks.StampedLock
	assert.Zero(t, testing.AllocsPerRun(20, func() {
		l.RUnlock(l.RLock())
		stamp, _ := l.RLockTimeout(time.Second)
		l.Release(stamp)
	}))
}
