package locks_test

import (
	"context"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

func eachRWMutex(t *testing.T, test func(t *testing.T, l *locks.RWMutex, hire crew)) {
	eachLock(t, false, func(t *testing.T, l *locks.RWMutex, _ lockKind, hire crew) { test(t, l, hire) })
}

func TestRWMutexReadersShareAndExcludeWriters(t *testing.T) {
	eachRWMutex(t, func(t *testing.T, l *locks.RWMutex, hire crew) {
		assert.PanicsWithValue(t, locks.ErrNotHeld, l.RUnlock)
		hire().Do(l.RLocker().Lock)
		require.NoError(t, l.RLockTimeout(0))
		require.True(t, l.TryRLock())
		assert.ErrorIs(t, l.RLockContext(deadContext()), context.Canceled)
		assert.False(t, l.TryLock())
		assert.PanicsWithValue(t, locks.ErrNotHeld, l.Unlock)
		assert.Equal(t, "RWMutex[Read locks = 3]", l.String())

		writes := queueUp(l, hire(), noError(l.Lock))
		l.RUnlock()
		l.RLocker().Unlock()
		assert.Zero(t, l.Called(), "only the last reader wakes the writer")
		assert.False(t, l.IsLocked())
		l.RUnlock()
		writes.Wait()
		assert.Equal(t, "RWMutex[Locked]", l.String())
		assert.False(t, l.TryRLock())
		assert.PanicsWithValue(t, locks.ErrNotHeld, l.RUnlock)
		l.Unlock()
		assert.Equal(t, "RWMutex[Unlocked]", l.String())
	})
}

func TestRWMutexServesReadersInBatchesBetweenWriters(t *testing.T) {
	eachRWMutex(t, func(t *testing.T, l *locks.RWMutex, hire crew) {
		l.Lock()
		early := []*actor.Call[error]{queueUp(l, hire(), noError(l.RLock)), queueUp(l, hire(), noError(l.RLock))}
		writes := queueUp(l, hire(), noError(l.Lock))
		late := queueUp(l, hire(), noError(l.RLock))
		l.Unlock()
		early[0].Wait()
		early[1].Wait()
		assert.False(t, l.TryRLock(), "a writer waits")
		assert.ErrorIs(t, l.RLockTimeout(0), locks.ErrTimeout)
		l.RUnlock()
		l.RUnlock()
		writes.Wait()
		assert.Equal(t, 1, l.QueueLength())
		l.Unlock()
		assert.NoError(t, late.Result())
	})
}

func TestRWMutexWriterThatGivesUpLetsInTheReadersBehind(t *testing.T) {
	eachRWMutex(t, func(t *testing.T, l *locks.RWMutex, hire crew) {
		l.RLock()
		ctx, cancel := context.WithCancel(t.Context())
		writes := queueUp(l, hire(), func() error { return l.LockContext(ctx) })
		first, second := queueUp(l, hire(), noError(l.RLock)), queueUp(l, hire(), noError(l.RLock))
		cancel()
		assert.ErrorIs(t, writes.Result(), context.Canceled)
		first.Wait()
		second.Wait()
		assert.True(t, l.TryRLock())
	})
}

func TestRWMutexStarvingReaderIsPromisedTheLock(t *testing.T) {
	var l locks.RWMutex
	a := actor.Bound(t)
	steps := stepThroughParks(t, a)
	l.Lock()
	call := queueUp(&l, a, noError(l.RLock))
	starve(t, &l, a, steps)
	l.Unlock()
	assert.False(t, l.TryLock())
	close(steps)
	assert.NoError(t, call.Result())
}

func TestRWMutexExcludesDespiteTimeouts(t *testing.T) {
	eachRWMutex(t, func(t *testing.T, l *locks.RWMutex, hire crew) {
		var r room
		together(hire, 4, func(worker int) {
			for round := range 100 {
				brief := time.Duration(round%7) * time.Microsecond
				if (worker+round)%3 == 0 {
					if l.LockTimeout(brief) != nil {
						l.Lock()
					}
					r.visit(t, runtime.Gosched)
					l.Unlock()
					continue
				}
				if l.RLockTimeout(brief) != nil {
					l.RLock()
				}
				visits := r.visits
				runtime.Gosched()
				assert.True(t, r.inside.Load() == 0 && r.visits == visits, "a writer is beside a reader")
				l.RUnlock()
			}
		})
		assert.NoError(t, l.LockTimeout(0), "no ghost is left")
	})
}
