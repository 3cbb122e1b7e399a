package locks_test

import (
	"context"
	"math"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
	"github.com/go-parker/parker/locks/classic"
)

type basicLock interface {
	sync.Locker
	TryLock() bool
}

type fullLock interface {
	basicLock
	queued
	LockContext(context.Context) error
	LockTimeout(time.Duration) error
	QueuedThreads() []*parker.Thread
}

type readLock interface {
	RLock()
	RUnlock()
}

type semaphoreLock struct{ *locks.Semaphore }

func (s semaphoreLock) Lock()                                 { s.Acquire(1) }
func (s semaphoreLock) TryLock() bool                         { return s.TryAcquire(1) }
func (s semaphoreLock) LockContext(ctx context.Context) error { return s.AcquireContext(ctx, 1) }
func (s semaphoreLock) LockTimeout(d time.Duration) error     { return s.AcquireTimeout(1, d) }
func (s semaphoreLock) Unlock()                               { s.Release(1) }

type customLock struct{ *locks.Synchronizer }

func newCustomLock(f locks.Fairness) customLock {
	return customLock{locks.NewSynchronizer(locks.Hooks{
		TryAcquire: func(state *atomic.Int64, _ int, overtaking bool) bool {
			return (!overtaking || f == locks.Barging) && state.CompareAndSwap(0, 1)
		},
		TryRelease: func(state *atomic.Int64, _ int) bool {
			if state.Swap(0) == 0 {
				panic(locks.ErrNotHeld)
			}
			return true
		},
		Held: func(state *atomic.Int64) (int, bool) { return 1, state.Load() == 1 },
	})}
}

func (s customLock) Lock()                                 { s.Acquire(1) }
func (s customLock) TryLock() bool                         { return s.TryAcquire(1) }
func (s customLock) LockContext(ctx context.Context) error { return s.AcquireContext(ctx, 1) }
func (s customLock) LockTimeout(d time.Duration) error     { return s.AcquireTimeout(1, d) }
func (s customLock) Unlock()                               { s.Release(1) }

type lockKind struct {
	name      string
	make      func() basicLock
	boundOnly bool
	fair      bool
}

func allLocks() []lockKind {
	kinds := []lockKind{
		{name: "SpinLock", make: func() basicLock { return new(classic.SpinLock) }},
		{name: "TicketLock", make: func() basicLock { return new(classic.TicketLock) }},
		{name: "HandoffLock", make: func() basicLock { return new(classic.HandoffLock) }},
		{name: "FIFOMutex", make: func() basicLock { return new(classic.FIFOMutex) }},
		{name: "RandomLock", make: func() basicLock { return new(classic.RandomLock) }},
		{name: "Mutex-zero", make: func() basicLock { return new(locks.Mutex) }},
		{name: "RWMutex-zero", make: func() basicLock { return new(locks.RWMutex) }},
		{name: "StampedLock", make: func() basicLock { return stampedWriter{new(locks.StampedLock)} }},
		{name: "ReentrantLock-zero", make: func() basicLock { return new(locks.ReentrantLock) }, boundOnly: true},
		{name: "RWLock-zero", make: func() basicLock { return new(locks.ReentrantRWLock) }, boundOnly: true},
	}
	for _, f := range []locks.Fairness{locks.Barging, locks.Fair} {
		fair := f == locks.Fair
		kinds = append(kinds,
			lockKind{"Mutex-" + f.String(), func() basicLock { return locks.NewMutex(f) }, false, fair},
			lockKind{"RWMutex-" + f.String(), func() basicLock { return locks.NewRWMutex(f) }, false, fair},
			lockKind{"ReentrantLock-" + f.String(), func() basicLock { return locks.NewReentrantLock(f) }, true, fair},
			lockKind{"RWLock-" + f.String(), func() basicLock { return locks.NewReentrantRWLock(f) }, true, fair},
			lockKind{"Semaphore-" + f.String(), func() basicLock { return semaphoreLock{locks.NewSemaphore(1, f)} }, false, fair},
			lockKind{"Synchronizer-" + f.String(), func() basicLock { return newCustomLock(f) }, false, fair},
		)
	}
	return kinds
}

// eachLock runs test over every lock that is an L, with every crew that may use it.
func eachLock[L any](t *testing.T, boundOnly bool, test func(t *testing.T, l L, kind lockKind, hire crew)) {
	for _, kind := range allLocks() {
		if _, ok := kind.make().(L); ok {
			t.Run(kind.name, func(t *testing.T) {
				eachCrew(t, boundOnly || kind.boundOnly, func(t *testing.T, hire crew) { test(t, kind.make().(L), kind, hire) })
			})
		}
	}
}

// interruptibleForms are the waits that an interrupt ends.
func interruptibleForms(t *testing.T, l fullLock) []func() error {
	return []func() error{
		func() error { return l.LockContext(t.Context()) },
		func() error { return l.LockContext(context.Background()) },
		func() error { return l.LockTimeout(forever) },
	}
}

func TestContractExcludes(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l basicLock, _ lockKind, hire crew) {
		const workers, rounds = 3, 40
		var r room
		together(hire, workers, func(int) {
			for round := range rounds {
				if round%3 != 0 || !l.TryLock() {
					l.Lock()
				}
				r.visit(t, func() {
					if round%8 == 0 {
						runtime.Gosched()
					}
				})
				l.Unlock()
			}
		})
		assert.Equal(t, workers*rounds, r.visits)
	})
}

func TestContractTryAndMisuse(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l basicLock, _ lockKind, hire crew) {
		a, b := hire(), hire()
		if _, ownerless := l.(semaphoreLock); !ownerless {
			assert.Equal(t, locks.ErrNotHeld, a.Panic(l.Unlock))
		}
		require.True(t, actor.Get(a, l.TryLock))
		assert.False(t, actor.Get(b, l.TryLock))
		a.Do(l.Unlock)
		assert.True(t, actor.Get(b, l.TryLock))
	})
}

func TestContractQueueIsServedInOrder(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l fullLock, _ lockKind, hire crew) {
		holder := hire()
		holder.Do(l.Lock)
		var order []int
		var threads []*parker.Thread
		var last *actor.Call[error]
		for i, form := range append(interruptibleForms(t, l), noError(l.Lock)) {
			a := hire()
			if a.Thread != nil {
				threads = append(threads, a.Thread)
			}
			last = queueUp(l, a, func() error {
				assert.NoError(t, form())
				order = append(order, i)
				l.Unlock()
				return nil
			})
		}
		assert.Equal(t, threads, l.QueuedThreads())
		holder.Do(l.Unlock)
		last.Wait()
		assert.Equal(t, []int{0, 1, 2, 3}, order)
		assert.Zero(t, l.QueueLength())
	})
}

func TestContractLimits(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l fullLock, _ lockKind, hire crew) {
		holder, a := hire(), hire()
		holder.Do(func() {
			assert.ErrorIs(t, l.LockContext(deadContext()), context.Canceled, "even on a free lock")
			assert.NoError(t, l.LockTimeout(math.MinInt64), "one attempt")
		})
		a.Do(func() {
			for _, d := range []time.Duration{math.MinInt64, 0, 1, 200 * time.Microsecond} {
				start := time.Now()
				err := l.LockTimeout(d)
				assert.ErrorIs(t, err, locks.ErrTimeout)
				assert.True(t, os.IsTimeout(err))
				assert.GreaterOrEqual(t, time.Since(start), d)
			}
		})
		assert.Zero(t, l.QueueLength())
	})
}

func TestContractCancelInEveryPlaceOfTheQueue(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l fullLock, _ lockKind, hire crew) {
		holder, waiters := hire(), []*actor.Actor{hire(), hire(), hire()}
		for canceled := range waiters {
			holder.Do(l.Lock)
			ctx, cancel := context.WithCancel(t.Context())
			var calls []*actor.Call[error]
			for i, a := range waiters {
				step := noError(func() { l.Lock(); runtime.Gosched(); l.Unlock() })
				if i == canceled {
					step = func() error { return l.LockContext(ctx) }
				}
				calls = append(calls, queueUp(l, a, step))
			}
			cancel()
			assert.ErrorIs(t, calls[canceled].Result(), context.Canceled)
			assert.Equal(t, 2, l.QueueLength())
			holder.Do(l.Unlock)
			for _, call := range calls {
				call.Wait()
			}
		}
	})
}

func TestContractInterruptEndsTheLimitedForms(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l fullLock, _ lockKind, hire crew) {
		holder, a := hire(), hire()
		for _, form := range append(interruptibleForms(t, l), func() error { return l.LockTimeout(0) }) {
			a.Interrupt()
			assert.ErrorIs(t, actor.Get(a, form), parker.ErrInterrupted, "even on a free lock")
			assert.False(t, a.IsInterrupted())
		}
		holder.Do(l.Lock)
		for i, form := range interruptibleForms(t, l) {
			call := queueUp(l, a, form)
			assert.Equal(t, []parker.State{parker.Waiting, parker.Waiting, parker.TimedWaiting}[i], a.State())
			a.Interrupt()
			assert.ErrorIs(t, call.Result(), parker.ErrInterrupted)
			assert.False(t, a.IsInterrupted())
			assert.Zero(t, l.QueueLength())
		}
		call := queueUp(l, a, func() error { return l.LockTimeout(forever) })
		holder.Do(func() { a.Interrupt(); l.Unlock() })
		assert.ErrorIs(t, call.Result(), parker.ErrInterrupted, "even if it could now acquire")
	})
}

func TestContractLockSleepsThroughInterruptsAndStrayPermits(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l basicLock, kind lockKind, hire crew) {
		holder, a := hire(), hire()
		a.Interrupt()
		a.Do(func() {
			assert.True(t, l.TryLock())
			l.Unlock()
			assert.True(t, a.IsInterrupted())
		})
		if kind.name == "SpinLock" || kind.name == "TicketLock" {
			return // they never park
		}
		holder.Do(l.Lock)
		call := a.Go(l.Lock)
		for _, disturb := range []func(*parker.Thread){parker.Unpark, (*parker.Thread).Interrupt, parker.Unpark} {
			before := a.AwaitSleep()
			assert.False(t, a.IsInterrupted(), "the flag is clear while it waits")
			disturb(a.Thread)
			assert.Greater(t, a.AwaitSleep().Number, before.Number)
			require.False(t, call.Ended(), "a return from park is not ownership")
		}
		switch wrapper := l.(type) {
		case semaphoreLock:
			assert.Same(t, wrapper.Semaphore, a.Blocker())
		case stampedWriter:
			assert.Same(t, wrapper.StampedLock, a.Blocker())
		case customLock:
			assert.Same(t, wrapper.Synchronizer, a.Blocker())
		default:
			assert.Same(t, l, a.Blocker())
		}
		holder.Do(l.Unlock)
		call.Wait()
		assert.True(t, a.IsInterrupted())
		assert.True(t, a.HasPermit(), "the interrupt is made again")
	})
}

// The waiter is held at the end of its park, so the lock is free while the queue is not empty.
func TestContractWhoMayOvertake(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l fullLock, kind lockKind, hire crew) {
		newcomer, a := hire(), hire()
		newcomer.Do(l.Lock)
		resume := pauseAfterPark(t, a)
		call := queueUp(l, a, noError(l.Lock))
		newcomer.Do(func() {
			l.Unlock()
			require.True(t, l.TryLock(), "a try always barges")
			l.Unlock()
			if kind.fair {
				assert.ErrorIs(t, l.LockTimeout(0), locks.ErrTimeout)
			} else if assert.NoError(t, l.LockTimeout(0)) {
				l.Unlock()
			}
		})
		if kind.fair {
			behind := queueUp(l, newcomer, noError(l.Lock))
			defer behind.Wait()
		}
		resume()
		call.Wait()
		a.Do(l.Unlock)
	})
}

// pauseAfterPark holds a at the end of each of its parks, until resume.
func pauseAfterPark(t *testing.T, a *actor.Actor) (resume func()) {
	resumed := make(chan struct{})
	observer := func(e thread.ParkEvent) {
		if e.Thread.ID() == a.ID() && e.Branch >= thread.WaitedRelative {
			<-resumed
		}
	}
	thread.Observer.Store(&observer)
	t.Cleanup(func() { thread.Observer.Store(nil) })
	return func() { close(resumed) }
}

// Short timeouts and cancels race with every unlock. An error must mean not held, and nobody may be
// left asleep.
func TestContractGivingUpLosesNoWakeUp(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l fullLock, _ lockKind, hire crew) {
		var r room
		var gaveUp atomic.Int64
		together(hire, 4, func(worker int) {
			for round := 0; round < 20 || gaveUp.Load() < 10; round++ {
				var err error
				switch (worker + round) % 3 {
				case 0:
					l.Lock()
				case 1:
					err = l.LockTimeout(time.Duration(round%7) * time.Microsecond)
				case 2:
					ctx, cancel := context.WithCancel(t.Context())
					go cancel()
					err = l.LockContext(ctx)
				}
				if err != nil {
					gaveUp.Add(1)
					continue
				}
				r.visit(t, runtime.Gosched)
				l.Unlock()
				runtime.Gosched() // or on one CPU it would barge for ever
			}
		})
		assert.NoError(t, actor.Get(hire(), func() error { return l.LockTimeout(0) }), "no ghost is left")
	})
}

func TestUncontendedBudget(t *testing.T) {
	testkit.InChild(t, func() { // where no other test's cleanups call C
		require.NoError(t, parker.Run(func() {
			for _, kind := range allLocks() {
				l, ok := kind.make().(fullLock)
				if !ok {
					continue
				}
				ctx := t.Context()
				use := func() {
					l.Lock()
					l.Unlock()
					_ = l.TryLock()
					l.Unlock()
					_ = l.LockContext(ctx)
					l.Unlock()
					_ = l.LockTimeout(time.Second)
					l.Unlock()
					if rw, ok := l.(readLock); ok {
						rw.RLock()
						rw.RUnlock()
					}
				}
				assert.Equal(t, thread.CurrentCallsC, testkit.CgoCalls(use) > 0, kind.name)
				// LockContext looks at its context once or twice. That allocates only under -asan.
				contextsOwn := testing.AllocsPerRun(20, func() { _, _ = ctx.Err(), ctx.Err() })
				assert.LessOrEqual(t, testing.AllocsPerRun(20, use), contextsOwn, kind.name)
			}
		}))
	})
}

func TestUnknownFairnessAndNilContextAreRefused(t *testing.T) {
	panicsInvalid(t, "context is nil", func() { _ = new(locks.Mutex).LockContext(nil) }) //nolint:staticcheck // the misuse under test
	panicsInvalid(t, "Fairness(2)", func() { locks.NewMutex(2) })
}
