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
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

type conditionLock interface {
	fullLock
	NewCondition() *locks.Condition
}

// holding wraps a wait in a lock and an unlock, which panics unless the wait gave the lock back.
func holding(l basicLock, wait func() error) func() error {
	return func() error {
		l.Lock()
		defer l.Unlock()
		return wait()
	}
}

func limitedWaits(t *testing.T, c *locks.Condition) []func() error {
	return []func() error{
		func() error { return c.AwaitContext(t.Context()) },
		func() error { return c.AwaitTimeout(forever) },
		func() error { return c.AwaitUntil(time.Now().Add(time.Hour)) },
	}
}

func TestConditionNeedsItsLock(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l conditionLock, kind lockKind, hire crew) {
		c, a := l.NewCondition(), hire()
		if kind.boundOnly {
			hire().Do(l.Lock) // another thread's hold is no use
		}
		misuses := []func(){c.Await, func() { _ = c.AwaitTimeout(0) }}
		if _, anyoneSignals := l.(*locks.Mutex); !anyoneSignals {
			misuses = append(misuses, c.Signal, c.SignalAll)
		}
		for _, misuse := range misuses {
			assert.Equal(t, locks.ErrNotHeld, a.Panic(misuse))
		}
		assert.Zero(t, c.QueueLength())
		if a.Thread != nil {
			a.Interrupt()
			assert.ErrorIs(t, actor.Get(a, limitedWaits(t, c)[0]), parker.ErrInterrupted, "the flag comes first")
		}
	})
	panicsInvalid(t, "NewCondition", new(locks.Condition).Signal)
}

func TestSignalMovesWaitersToTheTailInOrder(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l conditionLock, _ lockKind, hire crew) {
		c, other, signaller := l.NewCondition(), l.NewCondition(), hire()
		signaller.Do(func() { _ = holding(l, noError(c.Signal))() }) // forgotten
		var order []int
		var last *actor.Call[error]
		for i, wait := range append(limitedWaits(t, c), noError(c.Await)) {
			last = queueUp(c, hire(), holding(l, func() error {
				assert.NoError(t, wait())
				order = append(order, i)
				return nil
			}))
		}
		signaller.Do(l.Lock)
		queueUp(l, hire(), holding(l, noError(func() { order = append(order, -1) })))
		signaller.Do(func() {
			other.SignalAll()
			c.Signal()
			assert.Equal(t, []int{3, 2}, []int{c.QueueLength(), l.QueueLength()})
			c.SignalAll()
			assert.Equal(t, []int{0, 5}, []int{c.QueueLength(), l.QueueLength()})
			l.Unlock()
		})
		last.Wait()
		assert.Equal(t, []int{-1, 0, 1, 2, 3}, order)
	})
}

func TestASignalledGoroutineThatWakesBeforeTheUnlockKeepsItsPlace(t *testing.T) {
	var m locks.Mutex
	c, order := m.NewCondition(), make(chan string, 2)
	go func() {
		m.Lock()
		defer m.Unlock()
		c.Await()
		order <- "signalled"
	}()
	testkit.WaitFor("the wait", func() bool { return c.QueueLength() == 1 })
	m.Lock()
	c.Signal()
	testkit.WaitFor("the waiter to find the lock held", m.FirstHasLost)
	go func() {
		m.Lock()
		defer m.Unlock()
		order <- "later"
	}()
	testkit.WaitFor("the second to queue", func() bool { return m.QueueLength() == 2 })
	assert.Empty(t, order)
	m.Unlock()
	assert.Equal(t, "signalled", testkit.Receive("the first", order))
	assert.Equal(t, "later", testkit.Receive("the second", order))
}

// On one P, those who are signalled have not run by the next call, and Go would run the latest first.
func TestSignalledGoroutinesAreQueuedBeforeTheyRun(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, fairness := range []locks.Fairness{locks.Barging, locks.Fair} {
		for signals := 1; signals <= 3; signals++ {
			m := locks.NewMutex(fairness)
			c, order := m.NewCondition(), make(chan int, signals)
			for i := range signals {
				go func() { _ = holding(m, noError(func() { c.Await(); order <- i }))() }()
				testkit.WaitFor("the wait", func() bool { return c.QueueLength() == i+1 })
			}
			m.Lock()
			for range signals {
				c.Signal()
			}
			if signals == 1 { // with more, the count could mend a wrong order
				assert.Equal(t, 1, m.QueueLength())
			}
			m.Unlock()
			if fairness == locks.Fair {
				m.Lock()
				assert.Len(t, order, signals, "a newcomer comes after them")
				m.Unlock()
			}
			for i := range signals {
				assert.Equal(t, i, testkit.Receive("the next waiter", order))
			}
			assert.Zero(t, m.QueueLength())
		}
	}
}

func TestAwaitWithoutTheLockLeavesNothingForLaterWaits(t *testing.T) {
	var m locks.Mutex
	c, woken := m.NewCondition(), make(chan bool)
	for range 20 {
		go func() {
			assert.PanicsWithValue(t, locks.ErrNotHeld, c.Await)
			woken <- holding(&m, noError(c.Await))() == nil
		}()
		testkit.WaitFor("the wait", func() bool { return c.QueueLength() == 1 })
		c.Signal()
		assert.True(t, testkit.Receive("the waiter", woken))
	}
}

func TestConditionLimitsLetGoAndTakeBack(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l conditionLock, kind lockKind, hire crew) {
		c, a := l.NewCondition(), hire()
		a.Do(l.Lock)
		passerBy := queueUp(l, hire(), holding(l, noError(func() {})))
		a.Do(func() {
			assert.ErrorIs(t, c.AwaitContext(deadContext()), context.Canceled)
			assert.Equal(t, 1, l.QueueLength(), "a dead context does not let go")
			assert.ErrorIs(t, c.AwaitTimeout(-time.Second), locks.ErrTimeout)
			if kind.fair {
				assert.Zero(t, l.QueueLength(), "a time that is up does")
			}
			assert.ErrorIs(t, c.AwaitUntil(time.Time{}), locks.ErrTimeout)
			assert.ErrorIs(t, c.AwaitTimeout(time.Microsecond), locks.ErrTimeout)
			assert.ErrorIs(t, c.AwaitUntil(time.Now().Add(time.Microsecond)), locks.ErrTimeout)
			assert.Zero(t, c.QueueLength())
			l.Unlock()
		})
		passerBy.Wait()
	})
}

func TestSignalBeforeInterruptWins(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l conditionLock, _ lockKind, hire crew) {
		c, signaller, a := l.NewCondition(), hire(), hire()
		for _, wait := range limitedWaits(t, c) {
			call := queueUp(c, a, holding(l, wait))
			sleep := a.AwaitSleep()
			signaller.Do(func() { l.Lock(); c.Signal() })
			assert.Equal(t, sleep, a.AwaitSleep(), "a signal does not wake")
			assert.Same(t, c, a.Blocker())
			a.Interrupt()
			a.AwaitSleep()
			signaller.Do(l.Unlock)
			assert.NoError(t, call.Result())
			assert.True(t, actor.Get(a, parker.ClearInterrupt))
		}
	})
}

func TestInterruptBeforeSignalWinsAndTheSignalGoesOn(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l conditionLock, _ lockKind, hire crew) {
		c, signaller, a, b := l.NewCondition(), hire(), hire(), hire()
		for i, wait := range limitedWaits(t, c) {
			first, second := queueUp(c, a, holding(l, wait)), queueUp(c, b, holding(l, wait))
			signaller.Do(l.Lock)
			a.Interrupt()
			awaitQueue(l, 1)
			again := i == 0
			if again {
				a.AwaitSleep()
				a.Interrupt()
			}
			signaller.Do(func() { c.Signal(); l.Unlock() })
			assert.ErrorIs(t, first.Result(), parker.ErrInterrupted)
			assert.NoError(t, second.Result())
			assert.Equal(t, again, actor.Get(a, parker.ClearInterrupt), "only a second interrupt is left in the flag")
		}
	})
}

func TestSignalledWaitSucceedsHoweverLateTheLockComes(t *testing.T) {
	eachLock(t, false, func(t *testing.T, l conditionLock, _ lockKind, hire crew) {
		c, signaller := l.NewCondition(), hire()
		ctx, cancel := context.WithCancel(t.Context())
		call := queueUp(c, hire(), holding(l, func() error { return c.AwaitContext(ctx) }))
		signaller.Do(func() { l.Lock(); c.Signal(); cancel(); l.Unlock() })
		assert.NoError(t, call.Result())
	})
}

func TestTimeoutThenInterruptGivesTimeoutAndTheFlag(t *testing.T) {
	l, holder, a := locks.NewReentrantLock(locks.Fair), actor.Bound(t), actor.Bound(t)
	c := l.NewCondition()
	a.Do(l.Lock)
	held := queueUp(l, holder, noError(l.Lock))
	call := actor.Begin(a, func() error { return c.AwaitTimeout(1) })
	held.Wait()
	awaitQueue(l, 1)
	a.Interrupt()
	holder.Do(l.Unlock)
	assert.ErrorIs(t, call.Result(), locks.ErrTimeout)
	assert.True(t, a.IsInterrupted())
}

func TestAwaitSleepsThroughInterruptsAndStrayPermits(t *testing.T) {
	eachLock(t, true, func(t *testing.T, l conditionLock, _ lockKind, hire crew) {
		c, a := l.NewCondition(), hire()
		call := queueUp(c, a, holding(l, noError(c.Await)))
		for _, disturb := range []func(*parker.Thread){parker.Unpark, (*parker.Thread).Interrupt} {
			disturb(a.Thread)
			a.AwaitSleep()
			require.Equal(t, 1, c.QueueLength())
		}
		hire().Do(func() { _ = holding(l, noError(c.Signal))() })
		call.Wait()
		assert.True(t, a.IsInterrupted())
	})
}

// Every signal that finds a waiter is reported by exactly one wait, however it races with timeouts.
func TestSignalsAreConserved(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		var m locks.Mutex
		c := m.NewCondition()
		var woken, timedOut, moved atomic.Int64
		enough := func() bool { return woken.Load() >= 20 && timedOut.Load() >= 20 }
		patient := queueUp(c, hire(), holding(&m, func() error {
			for !enough() { // keeps the queue from being empty, so that every signal below counts
				c.Await()
				woken.Add(1)
			}
			return nil
		}))
		together(hire, 3, func(worker int) {
			for round := 0; !enough(); round++ {
				m.Lock()
				if worker > 0 {
					if c.AwaitTimeout(time.Microsecond<<(round%16)) == nil {
						woken.Add(1)
					} else {
						timedOut.Add(1)
					}
				} else if c.QueueLength() == 3 {
					c.Signal()
					moved.Add(1)
				}
				m.Unlock()
				runtime.Gosched()
			}
		})
		m.Lock()
		moved.Add(int64(c.QueueLength()))
		c.SignalAll()
		m.Unlock()
		patient.Wait()
		assert.Equal(t, moved.Load(), woken.Load())
	})
}

func TestMutexConditionIsSignalledWithoutTheLock(t *testing.T) {
	eachLock(t, false, func(t *testing.T, m *locks.Mutex, _ lockKind, hire crew) {
		c := m.NewCondition()
		c.Signal()
		var order []int
		var calls []*actor.Call[error]
		for i := range 3 {
			calls = append(calls, queueUp(c, hire(), holding(m, noError(func() { c.Await(); order = append(order, i) }))))
		}
		c.Signal()
		calls[0].Wait()
		assert.Equal(t, 2, c.QueueLength())
		c.SignalAll()
		calls[2].Wait()
		assert.Equal(t, []int{0, 1, 2}, order)
	})
}

// Under -race, this shows that a signal is finished with a waiter's place before the waiter can reuse it.
func TestASignalAfterTheUnlockIsCleanForTheRaceDetector(t *testing.T) {
	const signals = 200
	var m locks.Mutex
	c, waits := m.NewCondition(), make(chan int)
	sent := 0
	go func() {
		m.Lock()
		defer m.Unlock()
		n := 0
		for ; sent < signals; n++ {
			c.Await()
		}
		waits <- n
	}()
	for range signals {
		testkit.WaitFor("the wait", func() bool { return c.QueueLength() == 1 })
		m.Lock()
		sent++
		m.Unlock()
		c.Signal()
		runtime.Gosched() // lets the waiter run before the count, which would order the two
	}
	assert.Equal(t, signals, testkit.Receive("the last wait", waits))
}

// Anyone may release a Synchronizer, also between a signal's check of the state and its move.
func TestSignalThatIsOvertakenByTheRelease(t *testing.T) {
	var releaseAfterCheck atomic.Bool
	var s *locks.Synchronizer
	s = locks.NewSynchronizer(locks.Hooks{
		TryAcquire: func(state *atomic.Int64, _ int, _ bool) bool { return state.CompareAndSwap(0, 1) },
		TryRelease: func(state *atomic.Int64, _ int) bool { state.Store(0); return true },
		Held: func(state *atomic.Int64) (int, bool) {
			held := state.Load() == 1
			if releaseAfterCheck.Swap(false) {
				s.Release(1)
			}
			return 1, held
		},
	})
	c := s.NewCondition()
	call := queueUp(c, actor.Bound(t), holding(customLock{s}, noError(c.Await)))
	s.Acquire(1)
	releaseAfterCheck.Store(true)
	c.Signal()
	assert.NoError(t, call.Result())
}
