package locks_test

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

// counter is an exclusive-mode synchronizer that counts tokens. took runs inside a hook that has
// just succeeded.
func counter(took func(n int)) *locks.Synchronizer {
	return locks.NewSynchronizer(locks.Hooks{
		TryAcquire: func(state *atomic.Int64, n int, _ bool) bool {
			tokens := state.Load()
			if tokens == 0 || !state.CompareAndSwap(tokens, tokens-1) {
				return false
			}
			took(n)
			return true
		},
		TryRelease: func(state *atomic.Int64, n int) bool { state.Add(1); return n > 0 },
		Blocker:    "tokens",
	})
}

func TestHookThatFailsWhileQueuedPassesItsTurnOn(t *testing.T) {
	for name, fail := range map[string]func(){"panic": func() { panic("hook") }, "Goexit": runtime.Goexit} {
		t.Run(name, func(t *testing.T) {
			var s *locks.Synchronizer
			s = counter(func(n int) {
				if n == 13 {
					s.State().Add(1)
					fail()
				}
			})
			a := actor.Bound(t)
			var recovered any
			unlucky := queueUp(s, a, noError(func() {
				defer func() { recovered = recover() }()
				s.Acquire(13)
				t.Error("it returned")
			}))
			next := queueUp(s, actor.Plain(t), noError(func() { s.Acquire(1) }))
			assert.Equal(t, "tokens", a.Blocker())
			a.Interrupt()
			a.AwaitSleep()
			s.Release(1)
			unlucky.Wait()
			next.Wait()
			assert.Equal(t, name == "panic", recovered != nil)
			assert.True(t, a.IsInterrupted(), "the interrupt that it put off is restored")
		})
	}
}

// The second release comes after the first waiter's try and before it has left the queue.
func TestReleaseDuringASuccessfulTryReachesTheNextWaiter(t *testing.T) {
	var s *locks.Synchronizer
	s = counter(func(n int) {
		if n == 2 {
			s.Release(1)
		}
	})
	queueUp(s, actor.Plain(t), noError(func() { s.Acquire(2) }))
	next := queueUp(s, actor.Bound(t), noError(func() { s.Acquire(1) }))
	s.Release(1)
	next.Wait()
}

// The release comes after the waiter's try has failed and before it sleeps.
func TestReleaseDuringAFailedTryIsNotLost(t *testing.T) {
	var s *locks.Synchronizer
	for releaseAtTry := 1; releaseAtTry <= 2; releaseAtTry++ { // as a newcomer, and from the queue
		tries := 0
		s = locks.NewSynchronizer(locks.Hooks{
			TryAcquire: func(state *atomic.Int64, _ int, _ bool) bool {
				free := state.Load() == 1
				if tries++; tries == releaseAtTry {
					s.Release(1)
				}
				return free
			},
			TryRelease: func(state *atomic.Int64, _ int) bool { state.Store(1); return true },
		})
		actor.Plain(t).Do(func() { s.Acquire(1) })
	}
}

func TestOnlyATrueReleaseWakesAndOnlyTheFirstTries(t *testing.T) {
	s := counter(func(int) {})
	a, b := actor.Bound(t), actor.Bound(t)
	first, second := queueUp(s, a, noError(func() { s.Acquire(1) })), queueUp(s, b, noError(func() { s.Acquire(1) }))
	sleep := a.AwaitSleep()
	assert.False(t, s.Release(0))
	assert.Equal(t, sleep, a.AwaitSleep())

	b.Interrupt() // wakes it, with a token there for the taking
	b.AwaitSleep()
	assert.EqualValues(t, 1, s.State().Load())

	assert.True(t, s.Release(1))
	first.Wait()
	s.Release(1)
	second.Wait()
}

func TestMissingHooksAreNamed(t *testing.T) {
	var s locks.Synchronizer
	panicsInvalid(t, "no TryAcquire hook", func() { s.Acquire(1) })
	panicsInvalid(t, "no TryRelease hook", func() { s.Release(1) })
	panicsInvalid(t, "no TryAcquireShared hook", func() { s.TryAcquireShared(1) })
	panicsInvalid(t, "no TryReleaseShared hook", func() { s.ReleaseShared(1) })
	panicsInvalid(t, "no Held hook", func() { counter(nil).NewCondition() })
}

func TestAwaitThatCannotReleaseLeavesNoWaiter(t *testing.T) {
	c := locks.NewSynchronizer(locks.Hooks{
		TryAcquire: func(*atomic.Int64, int, bool) bool { return true },
		TryRelease: func(*atomic.Int64, int) bool { return false },
		Held:       func(*atomic.Int64) (int, bool) { return 1, true },
	}).NewCondition()
	panicsInvalid(t, "did not free", c.Await)
	assert.Zero(t, c.QueueLength())
}

// A lock with no owner is unlocked between a signal's check and its move.
func TestSignalThatRacesWithAnUnlockStillWakes(t *testing.T) {
	var unlockOnCheck atomic.Bool
	s := locks.NewSynchronizer(locks.Hooks{
		TryAcquire: func(state *atomic.Int64, _ int, _ bool) bool { return state.CompareAndSwap(0, 1) },
		TryRelease: func(state *atomic.Int64, _ int) bool { state.Store(0); return true },
		Held: func(state *atomic.Int64) (int, bool) {
			held := state.Load() == 1
			if unlockOnCheck.Swap(false) {
				state.Store(0)
			}
			return 1, held
		},
	})
	c := s.NewCondition()
	call := queueUp(c, actor.Bound(t), noError(func() { s.Acquire(1); c.Await() }))
	testkit.WaitFor("the lock", func() bool { return s.TryAcquire(1) })
	unlockOnCheck.Store(true)
	c.Signal()
	call.Wait()
}

// The signal comes from the next holder, before the wait's release has even returned.
func TestSignalRightAfterAwaitReleasesIsNotLost(t *testing.T) {
	var c *locks.Condition
	c = locks.NewSynchronizer(locks.Hooks{
		TryAcquire: func(*atomic.Int64, int, bool) bool { return true },
		TryRelease: func(*atomic.Int64, int) bool { c.Signal(); return true },
		Held:       func(*atomic.Int64) (int, bool) { return 1, true },
	}).NewCondition()
	assert.NoError(t, c.AwaitTimeout(0))
}
