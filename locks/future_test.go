package locks_test

import (
	"context"
	"io"
	"log"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// stackOf makes a stack of waiters look like a queue.
type stackOf struct{ owner interface{ Stacked() int } }

func (s stackOf) QueueLength() int { return s.owner.Stacked() }

func TestFutureRunsOnceAndWakesEveryWaiter(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		var runs atomic.Int32
		f := locks.NewFuture(func(context.Context) (int, error) { return int(runs.Add(1)), io.EOF })
		var calls []*actor.Call[error]
		for _, get := range []func() (int, error){
			f.Get, func() (int, error) { return f.GetContext(t.Context()) }, func() (int, error) { return f.GetTimeout(forever) },
		} {
			calls = append(calls, queueUp(stackOf{f}, hire(), func() error {
				value, err := get()
				assert.Equal(t, 1, value)
				return err
			}))
		}
		for range 20 { // enough for sweeps among the live waiters
			assert.ErrorIs(t, errorOf(f.GetTimeout(time.Microsecond)), locks.ErrTimeout)
		}
		assert.Less(t, f.Stacked(), 7)
		_, settled, _ := f.TryGet()
		assert.False(t, settled, "a timeout does not cancel")
		together(hire, 3, func(int) { f.Run() })
		for _, call := range calls {
			assert.ErrorIs(t, call.Result(), io.EOF)
		}
		assert.False(t, f.Cancel(true))
		assert.False(t, f.Complete(9, nil))
		assert.False(t, f.IsCanceled())
		assert.EqualValues(t, 1, runs.Load())
	})
}

func TestFutureDeliversPanicAndGoexit(t *testing.T) {
	panics := locks.NewFuture(func(context.Context) (int, error) { panic(io.EOF) })
	panics.Run()
	var failure *locks.PanicError
	require.ErrorAs(t, errorOf(panics.Get()), &failure)
	assert.ErrorIs(t, failure, io.EOF)
	assert.Contains(t, string(failure.Stack), t.Name())

	exits := locks.NewFuture(func(context.Context) (int, error) { runtime.Goexit(); return 0, nil })
	go exits.Run()
	assert.ErrorContains(t, errorOf(exits.Get()), "Goexit")
}

func TestCancelBeforeRun(t *testing.T) {
	f := locks.NewFuture(func(context.Context) (int, error) { t.Error("ran"); return 0, nil })
	assert.True(t, f.Cancel(false))
	assert.False(t, f.Cancel(false))
	f.Run()
	assert.ErrorIs(t, errorOf(f.Get()), locks.ErrCanceled)
	assert.True(t, f.IsCanceled() && f.IsDone())
}

func TestCancelWhileRunning(t *testing.T) {
	for _, interrupt := range []bool{false, true} {
		runner, begun, finish := actor.Bound(t), make(chan context.Context), make(chan struct{})
		f := locks.NewFuture(func(ctx context.Context) (int, error) { begun <- ctx; <-finish; return 1, nil })
		run := runner.Go(f.Run)
		ctx := testkit.Receive("the task", begun)
		f.Run() // returns at once
		assert.True(t, f.Cancel(interrupt))
		assert.ErrorIs(t, errorOf(f.Get()), locks.ErrCanceled, "while the task still runs")
		assert.Equal(t, interrupt, ctx.Err() != nil)
		close(finish)
		run.Wait()
		assert.Equal(t, interrupt, runner.IsInterrupted(), "Run does not clear the flag")
		assert.ErrorIs(t, errorOf(f.Get()), locks.ErrCanceled)
	}
}

// The task ends the moment the cancel shows, which is before the interrupt is made.
func TestCancelNeverInterruptsTheNextJob(t *testing.T) {
	runner := actor.Bound(t)
	for range 300 {
		begun := make(chan struct{})
		var f *locks.Future[int]
		f = locks.NewFuture(func(context.Context) (int, error) {
			close(begun)
			for spins := 1; !f.IsDone(); spins++ {
				if spins%100_000 == 0 {
					runtime.Gosched()
				}
			}
			return 0, nil
		})
		interruptedInTime := actor.Begin(runner, func() bool { f.Run(); return parker.ClearInterrupt() })
		testkit.Receive("the task", begun)
		f.Cancel(true)
		require.True(t, interruptedInTime.Result())
	}
}

func TestGetAndTheFlag(t *testing.T) {
	var f locks.Future[int]
	a := actor.Bound(t)
	a.Interrupt()
	assert.ErrorIs(t, actor.Get(a, func() error { return errorOf(f.GetTimeout(0)) }), parker.ErrInterrupted)

	resume := pauseAfterPark(t, a)
	call := queueUp(stackOf{&f}, a, func() error { return errorOf(f.GetContext(t.Context())) })
	assert.Same(t, &f, a.Blocker())
	a.Interrupt()
	f.Complete(1, nil)
	resume()
	assert.NoError(t, call.Result(), "once it is done, no wait fails")
	assert.NoError(t, actor.Get(a, func() error { return errorOf(f.GetContext(deadContext())) }))
	assert.True(t, a.IsInterrupted())
}

func TestRunAndReset(t *testing.T) {
	runs := 0
	f := locks.NewFuture(func(context.Context) (int, error) {
		if runs++; runs == 3 {
			return 0, io.EOF
		}
		return runs, nil
	})
	assert.Equal(t, []bool{true, true, false, false}, []bool{f.RunAndReset(), f.RunAndReset(), f.RunAndReset(), f.RunAndReset()})
	assert.Equal(t, 3, runs)
	assert.ErrorIs(t, errorOf(f.Get()), io.EOF)
}

func TestListenersAreCalledExactlyOnce(t *testing.T) {
	const listeners = 50
	for round := range 100 {
		var f locks.Future[int]
		calls := make(chan int, 2*listeners)
		settled := make(chan bool)
		for i := range listeners {
			if i == round%listeners {
				go func() { settled <- f.Complete(7, nil) }()
			}
			f.AddListener(func(value int, _ error) { calls <- value })
		}
		require.True(t, <-settled)
		require.Len(t, calls, listeners)
		require.Equal(t, 7, <-calls)
	}
}

func TestListenerPanicSparesTheOthersAndTheWaiters(t *testing.T) {
	var f locks.Future[int]
	waiting := queueUp(stackOf{&f}, actor.Plain(t), func() error { return errorOf(f.Get()) })
	var order []int
	for i := range 3 {
		f.AddListener(func(_ int, err error) {
			assert.ErrorIs(t, waiting.Result(), err, "waiters are woken first")
			if order = append(order, i); i == 1 {
				panic("listener")
			}
		})
	}
	assert.PanicsWithValue(t, "listener", func() { f.Cancel(false) })
	assert.Equal(t, []int{0, 1, 2}, order)
}

func TestFutureMisuse(t *testing.T) {
	var f locks.Future[int]
	panicsInvalid(t, "no task", f.Run)
	panicsInvalid(t, "listener is nil", func() { f.AddListener(nil) })
	panicsInvalid(t, "task is nil", func() { locks.NewFuture[int](nil) })
}

func TestSettledFutureIsDoneWithItsTask(t *testing.T) {
	var taskContext context.Context
	held := new([64]byte)
	pointer := weak.Make(held)
	f := locks.NewFuture(func(held *[64]byte) func(context.Context) (int, error) {
		return func(ctx context.Context) (int, error) { taskContext = ctx; return int(held[0]), nil }
	}(held))
	f.AddListener(func(int, error) { assert.Error(t, taskContext.Err()) })
	f.Run()
	testkit.WaitFor("the task to be collected", func() bool { runtime.GC(); return pointer.Value() == nil })
	assert.True(t, f.IsDone())
}

func isReady(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

func TestFutureDoneClosesHoweverItIsSettled(t *testing.T) {
	for name, settle := range map[string]func(*locks.Future[int]){
		"Run":      (*locks.Future[int]).Run,
		"Cancel":   func(f *locks.Future[int]) { f.Cancel(false) },
		"Complete": func(f *locks.Future[int]) { f.Complete(1, nil) },
	} {
		task := func(context.Context) (int, error) { return 1, nil }
		early, late := locks.NewFuture(task), locks.NewFuture(task)
		done := early.Done()
		early.RunAndReset()
		assert.False(t, isReady(done), name)
		early.AddListener(func(int, error) { assert.True(t, isReady(done), "closed before the listeners run") })
		settle(early)
		settle(late)
		assert.False(t, early.Cancel(true))
		assert.Equal(t, done, early.Done(), name)
		assert.True(t, isReady(done) && isReady(late.Done()), name)
	}
}

func TestFutureDoneRacesWithSettling(t *testing.T) {
	for range scaled(4000) {
		var f locks.Future[int]
		go f.Complete(7, nil)
		testkit.Receive("Done", f.Done())
		value, settled, _ := f.TryGet()
		require.True(t, settled && value == 7)
	}
}

func TestFutureDoneCrossesBubbles(t *testing.T) {
	testkit.InChild(t, func() {
		var askedInside, askedOutside locks.Future[int]
		outside := askedOutside.Done()
		var inside <-chan struct{}
		synctest.Test(t, func(*testing.T) {
			inside = askedInside.Done()
			go askedOutside.Complete(1, nil)
			<-outside
		})
		askedInside.Complete(1, nil)
		assert.True(t, isReady(inside))
		synctest.Test(t, func(*testing.T) { <-askedInside.Done() })
	})
}

func TestFutureString(t *testing.T) {
	bound := actor.Bound(t)
	for runner, want := range map[*actor.Actor]string{
		bound: "Future[Running on thread " + bound.String() + "]", actor.Plain(t): "Future[Running]",
	} {
		var f *locks.Future[string]
		f = locks.NewFuture(func(context.Context) (string, error) { return f.String(), nil })
		assert.Equal(t, "Future[Pending]", f.String())
		runner.Do(f.Run)
		whileRunning, _ := f.Get()
		assert.Equal(t, want, whileRunning)
		assert.Equal(t, "Future[Completed]", f.String())
	}
	var canceled, failed locks.Future[int]
	canceled.Cancel(false)
	failed.Complete(0, io.EOF)
	assert.Equal(t, "Future[Canceled]", canceled.String())
	assert.Equal(t, `Future[Failed: "EOF"]`, failed.String())
}

func TestFutureIsHeldByItsRunnerUntilSettled(t *testing.T) {
	runner, getter, finish := actor.Bound(t), actor.Bound(t), make(chan struct{})
	defer close(finish)
	f := locks.NewFuture(func(context.Context) (int, error) { <-finish; return 1, nil })
	get := queueUp(stackOf{f}, getter, func() error { return errorOf(f.Get()) })
	record := (*thread.Record)(getter.Thread)
	held := record.Awaited()
	assert.Same(t, f, held.Object())
	assert.Zero(t, held.Owner())
	runner.Go(f.Run)
	testkit.WaitFor("the runner to own it", func() bool { return held.Owner() == runner.ID() })
	f.Cancel(false)
	assert.Zero(t, held.Owner(), "though the task still runs")
	get.Wait()
	assert.Nil(t, record.Awaited())
}

func TestFutureLogsAPanicThatComesTooLate(t *testing.T) {
	var logged strings.Builder
	log.SetOutput(&logged)
	defer log.SetOutput(os.Stderr)
	locks.NewFuture(func(context.Context) (int, error) { panic("readable") }).Run()
	assert.Empty(t, logged.String())

	var f *locks.Future[int]
	f = locks.NewFuture(func(context.Context) (int, error) { f.Cancel(false); panic("too late") })
	f.Run()
	assert.Contains(t, logged.String(), "too late")
}

func TestFutureAndAContextThatEndsWithoutAnError(t *testing.T) {
	for _, on := range []func(func()){func(get func()) { get() }, func(get func()) { _ = parker.Run(get) }} {
		ctx, end := testkit.LyingContext()
		var f locks.Future[int]
		errs := make(chan error)
		get := func() {
			_, err := f.GetContext(ctx)
			errs <- err
		}
		go on(get)
		end()
		assert.Equal(t, context.Canceled, testkit.Receive("GetContext", errs))
		f.Complete(1, nil)
		go on(get)
		assert.NoError(t, testkit.Receive("GetContext", errs))
	}
}
