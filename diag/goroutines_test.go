package diag_test

import (
	"context"
	"fmt"
	"runtime"
	"runtime/pprof"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
	"github.com/go-parker/parker/locks/classic"
	"github.com/go-parker/parker/native"
	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/wake"
)

// awaitGroups returns the groups of a dump that has count goroutines in them.
func awaitGroups(count int) (groups []diag.GoroutineGroup) {
	testkit.WaitFor(fmt.Sprint(count, " goroutines to be listed"), func() bool {
		listed := 0
		groups = diag.Snapshot().Goroutines
		for _, group := range groups {
			listed += group.Count
		}
		return listed == count
	})
	return groups
}

func goroutineID() (id uint64) {
	header := make([]byte, 64)
	_, _ = fmt.Sscanf(string(header[:runtime.Stack(header, false)]), "goroutine %d", &id)
	return id
}

// A waitable is one way to wait for an object, and how to end that wait.
type waitable struct {
	object        any
	wait, release func()
}

func heldLocker(l sync.Locker) waitable {
	l.Lock()
	return waitable{l, l.Lock, l.Unlock}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func busyExecutor(t *testing.T) (e *executor.Executor, release func()) {
	e, busy := must(executor.New()), make(chan struct{})
	t.Cleanup(e.Close)
	must(executor.Submit(t.Context(), e, func(context.Context) (int, error) { <-busy; return 0, nil }))
	return e, func() { close(busy) }
}

// waitables has every type that an ordinary goroutine can wait on, by the call that the dump must name.
var waitables = map[string]func(*testing.T) waitable{
	"locks.(*Mutex).Lock":         func(*testing.T) waitable { return heldLocker(new(locks.Mutex)) },
	"locks.(*RWMutex).Lock":       func(*testing.T) waitable { return heldLocker(new(locks.RWMutex)) },
	"classic.(*SpinLock).Lock":    func(*testing.T) waitable { return heldLocker(new(classic.SpinLock)) },
	"classic.(*TicketLock).Lock":  func(*testing.T) waitable { return heldLocker(new(classic.TicketLock)) },
	"classic.(*HandoffLock).Lock": func(*testing.T) waitable { return heldLocker(new(classic.HandoffLock)) },
	"classic.(*FIFOMutex).Lock":   func(*testing.T) waitable { return heldLocker(new(classic.FIFOMutex)) },
	"classic.(*RandomLock).Lock":  func(*testing.T) waitable { return heldLocker(new(classic.RandomLock)) },
	"locks.(*Mutex).LockTimeout": func(*testing.T) waitable {
		m := new(locks.Mutex)
		m.Lock()
		return waitable{m, func() { _ = m.LockTimeout(time.Hour) }, m.Unlock}
	},
	"locks.(*RWMutex).RLock": func(*testing.T) waitable {
		m := new(locks.RWMutex)
		m.Lock()
		return waitable{m, m.RLocker().Lock, m.Unlock}
	},
	"locks.(*StampedLock).RLock": func(*testing.T) waitable {
		l := new(locks.StampedLock)
		stamp := l.Lock()
		return waitable{l, func() { l.RLock() }, func() { l.Unlock(stamp) }}
	},
	"locks.(*Condition).Await": func(*testing.T) waitable {
		m := new(locks.Mutex)
		c := m.NewCondition()
		m.Lock()
		return waitable{c, c.Await, func() { m.Lock(); c.Signal(); m.Unlock() }}
	},
	"locks.(*Semaphore).Acquire": func(*testing.T) waitable {
		s := locks.NewSemaphore(0, locks.Fair)
		return waitable{s, func() { s.Acquire(1) }, func() { s.Release(1) }}
	},
	"locks.(*CountDownLatch).Await": func(*testing.T) waitable {
		l := locks.NewCountDownLatch(1)
		return waitable{l, l.Await, l.CountDown}
	},
	"locks.(*CyclicBarrier).Await": func(*testing.T) waitable {
		b := locks.NewCyclicBarrier(2, nil)
		arrive := func() { must(b.Await()) }
		return waitable{b, arrive, arrive}
	},
	"locks.(*Phaser).ArriveAndAwaitAdvance": func(*testing.T) waitable {
		p := locks.NewPhaser(2, nil)
		return waitable{p, func() { p.ArriveAndAwaitAdvance() }, func() { p.Arrive() }}
	},
	"locks.(*Synchronizer).Acquire": func(*testing.T) waitable {
		s := locks.NewSynchronizer(locks.Hooks{
			TryAcquire: func(open *atomic.Int64, _ int, _ bool) bool { return open.Load() == 1 },
			TryRelease: func(open *atomic.Int64, _ int) bool { return open.Swap(1) == 0 },
			Blocker:    new(int),
		})
		return waitable{s, func() { s.Acquire(1) }, func() { s.Release(1) }}
	},
	"locks.(*BlockingQueue[...]).Put": func(*testing.T) waitable {
		q := locks.NewBlockingQueue[int](1, locks.Fair)
		q.Put(1)
		return waitable{q, func() { q.Put(2) }, func() { q.Take() }}
	},
	"locks.(*BlockingQueue[...]).": func(*testing.T) waitable { // the method depends on inlining
		q := locks.NewBlockingQueue[int](1, locks.Barging)
		return waitable{q, func() {
			for item := range q.All() {
				panic(item)
			}
		}, q.Close}
	},
	"locks.(*SynchronousQueue[...]).Take": func(*testing.T) waitable {
		q := locks.NewSynchronousQueue[int](locks.Fair)
		return waitable{q, func() { q.Take() }, func() { q.Put(1) }}
	},
	"locks.(*Future[...]).Get": func(*testing.T) waitable {
		f := new(locks.Future[int])
		return waitable{f, func() { must(f.Get()) }, func() { f.Complete(1, nil) }}
	},
	"locks.(*Once).Do": func(*testing.T) waitable {
		o, turn := new(locks.Once), make(chan struct{})
		go o.Do(func() { turn <- struct{}{}; <-turn })
		<-turn
		return waitable{o, func() { o.Do(func() {}) }, func() { close(turn) }}
	},
	"native.(*Parker).Park": func(*testing.T) waitable {
		p := new(native.Parker)
		return waitable{p, func() { p.Park() }, p.Unpark}
	},
	"wake.(*Event).Wait": func(t *testing.T) waitable {
		e := must(wake.NewEvent())
		return waitable{e, func() { _ = e.Wait(t.Context()) }, e.Close}
	},
	"wake.(*Completion).Wait": func(t *testing.T) waitable {
		c := must(wake.NewCompletion())
		return waitable{c, func() { must(c.Wait(t.Context())) }, func() { c.Complete(1) }}
	},
	"stream.(*Port).Receive": func(t *testing.T) waitable {
		p := must(stream.NewPort(4096))
		return waitable{p, func() { _, _ = p.Receive(t.Context(), nil) }, p.Close}
	},
	"stream.(*Feed).Write": func(*testing.T) waitable {
		f := must(stream.NewFeed(4096))
		return waitable{f, func() { _, _ = f.Write(make([]byte, 1<<16)) }, f.Close}
	},
	"stream.(*Feed).Drain": func(t *testing.T) waitable {
		f := must(stream.NewFeed(4096))
		must(f.Write([]byte("unread")))
		ctx, cancel := context.WithCancel(t.Context())
		return waitable{f, func() { _ = f.Drain(ctx); f.Close() }, cancel}
	},
	"executor.(*Executor).Do": func(t *testing.T) waitable {
		e, release := busyExecutor(t)
		return waitable{e, func() { _ = e.Do(t.Context(), func() {}) }, release}
	},
	"executor.(*Executor).Shutdown": func(t *testing.T) waitable {
		e, release := busyExecutor(t)
		return waitable{e, func() { _ = e.Shutdown(t.Context()) }, release}
	},
	"executor.Call[...]": func(t *testing.T) waitable {
		e, release := busyExecutor(t)
		return waitable{e, func() { must(executor.Call(t.Context(), e, func(context.Context) (int, error) { return 0, nil })) }, release}
	},
	"parker.(*Thread).Join": func(*testing.T) waitable {
		th := must(parker.Start(func() { parker.Park(nil) }))
		return waitable{th, th.Join, th.Interrupt}
	},
}

func TestEveryWaitableTypeIsListed(t *testing.T) {
	for call, prepare := range waitables {
		t.Run(call, func(t *testing.T) {
			w, waiter := prepare(t), actor.Plain(t)
			id := actor.Get(waiter, goroutineID)
			waiting := waiter.Go(w.wait)
			group, want := awaitGroups(1)[0], object(w.object)
			assert.Contains(t, group.Call, call)
			assert.Equal(t, strings.Replace(want.Type, "[int]", "[...]", 1), group.Type)
			assert.Equal(t, []uint64{id}, group.IDs)
			assert.Contains(t, fmt.Sprint(group.Stack), "actor.(*Actor).serve")
			if group.Addresses != nil {
				assert.Equal(t, map[string]int{want.Address: 1}, group.Addresses)
			}
			w.release()
			waiting.Wait()
			awaitGroups(0)
		})
	}
}

func TestEqualStacksAreGroupedAndCounted(t *testing.T) {
	var waiters sync.WaitGroup
	defer waiters.Wait()
	popular, other := locks.NewCountDownLatch(1), locks.NewCountDownLatch(1)
	defer popular.CountDown()
	defer other.CountDown()
	waiters.Go(func() { popular.Await() })
	for i := range 12 {
		latch := []*locks.CountDownLatch{popular, popular, other}[i%3]
		waiters.Go(func() { _ = latch.AwaitTimeout(time.Hour) })
	}
	groups := awaitGroups(13)
	require.Len(t, groups, 2)
	assert.Equal(t, map[string]int{object(popular).Address: 8, object(other).Address: 4}, groups[0].Addresses)
	assert.IsIncreasing(t, groups[0].IDs)

	out := text(t, &diag.Dump{Goroutines: groups})
	assert.Regexp(t, `\n12 goroutines waiting in locks\.\(\*CountDownLatch\)\.AwaitTimeout  \[goroutine( \d+){8} \.\.\.\]\n`, out)
	assert.Contains(t, out, fmt.Sprintf("]\n\t- 8 waiting for  %v\n\t- 4 waiting for  %v\n\tat ", object(popular), object(other)))
	assert.Contains(t, out, "\n1 goroutine waiting in locks.(*CountDownLatch).Await  [")
}

func TestOnlyOrdinaryGoroutinesThatWaitForTheModuleAreListed(t *testing.T) {
	var inner locks.Future[int]
	defer inner.Cancel(false)
	begun := make(chan struct{})
	inTask := locks.NewFuture(func(context.Context) (int, error) { close(begun); <-inner.Done(); return 0, nil })
	actor.Plain(t).Go(inTask.Run)
	<-begun
	block(t, actor.Bound(t), func() { _, _ = inner.GetContext(t.Context()) })
	t.Cleanup(must(executor.New()).Close)
	actor.Plain(t).Go(locks.NewFuture(func(context.Context) (int, error) { return inner.Get() }).Run)

	assert.Equal(t, "locks.(*Future[...]).Get", awaitGroups(1)[0].Call, "and not the Run around it")
	assert.Len(t, diag.Snapshot().Goroutines, 1)
}

func TestWaitersAreListedWhateverTheTracebackAdds(t *testing.T) {
	for _, level := range []string{"none", "system"} {
		for _, additions := range []string{"tracebacklabels=0", "tracebackancestors=5,tracebacklabels=1"} {
			t.Run(level+","+additions, func(t *testing.T) {
				testkit.InChild(t, func() {
					checkWaiterWithLabels(t)
					checkWaiterThatTheRuntimeMade(t)
				}, "GOTRACEBACK="+level, "GODEBUG="+additions)
			})
		}
	}
}

func checkWaiterWithLabels(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p native.Parker
		defer p.Unpark()
		go pprof.Do(t.Context(), pprof.Labels("a, 5 minutes]:\n\n", "[running"), func(context.Context) {
			runtime.LockOSThread()
			p.Park()
		})
		synctest.Wait()
		groups := diag.Snapshot().Goroutines
		require.Len(t, groups, 1)
		assert.Equal(t, []any{"native.(*Parker).Park", 0}, []any{groups[0].Call, groups[0].Minutes})
		assert.Equal(t, "runtime/pprof.Do", groups[0].Stack[len(groups[0].Stack)-1].Function)
	})
}

// The goroutine that runs cleanups has ancestors, but no "created by" line.
func checkWaiterThatTheRuntimeMade(t *testing.T) {
	var p native.Parker
	defer p.Unpark()
	runtime.AddCleanup(new([64]byte), func(p *native.Parker) { p.Park() }, &p)
	runtime.GC()
	stack := awaitGroups(1)[0].Stack
	assert.Equal(t, "runtime.runCleanups", stack[len(stack)-1].Function)
}
