package executor_test

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

// A toolkit has an event loop whose wake-ups merge, like GLFW's.
type toolkit struct {
	*executor.Executor
	events  chan struct{}
	wakeUps atomic.Int64
	ended   <-chan error
}

func newToolkit() *toolkit { return &toolkit{events: make(chan struct{}, 1)} }

func (k *toolkit) wake() {
	k.wakeUps.Add(1)
	select {
	case k.events <- struct{}{}:
	default:
	}
}

// swallow takes a wake-up and does nothing about it, as glfwPollEvents does.
func (k *toolkit) swallow() {
	select {
	case <-k.events:
	default:
	}
}

// turnUntil sleeps before it looks, as a toolkit's own modal loop does.
func (k *toolkit) turnUntil(done *bool) {
	for open := true; open && !*done; open = k.RunQueued() {
		<-k.events
	}
}

func (k *toolkit) turn() { k.turnUntil(new(bool)) }

// host runs loop with no reminders, which would hide a lost wake-up.
func (k *toolkit) host(wake, loop func()) *toolkit {
	made, ended := make(chan struct{}), make(chan error, 1)
	k.ended = ended
	go func() {
		err := error(&locks.PanicError{})
		defer func() {
			if value := recover(); value != nil {
				err = &locks.PanicError{Value: value}
			}
			ended <- err
		}()
		err = executor.Host(wake, func(e *executor.Executor) {
			k.Executor = e
			e.RemindAfter(time.Hour)
			close(made)
			loop()
		})
	}()
	testkit.Receive("the loop to begin", made)
	return k
}

func startHosted(t *testing.T) *toolkit {
	k := newToolkit()
	t.Cleanup(func() {
		closeOrHang(k.Executor)
		assert.NoError(t, outcome(k.ended))
	})
	return k.host(k.wake, k.turn)
}

// batch has fns run by one RunQueued, and waits for them.
func (k *toolkit) batch(t *testing.T, fns ...func()) {
	release := occupy(t, k.Executor)
	var futures []*locks.Future[int]
	for _, fn := range fns {
		futures = append(futures, submit(t, k.Executor, fn))
	}
	release()
	for _, future := range futures {
		require.NoError(t, settled(future))
	}
}

func TestAHostedLoopServesEveryKindOfCall(t *testing.T) {
	forEachCaller(t, func(t *testing.T, spawn func(func() error) <-chan error) {
		k, total := startHosted(t), 0
		count := func() {
			assert.Same(t, k.Thread(), parker.Current())
			k.swallow()
			total++
		}
		var results []<-chan error
		for range 4 {
			results = append(results, spawn(func() (err error) {
				for i := 0; i < 100 && err == nil; i++ {
					assert.NoError(t, k.Post(count))
					submit(t, k.Executor, count)
					err = k.Do(background, count)
				}
				return err
			}))
		}
		for _, result := range results {
			require.NoError(t, outcome(result))
		}
		assert.Equal(t, 1200, total)
	})
}

func TestAnIdleLoopIsNotWokenAndABurstWakesItOnce(t *testing.T) {
	k := newToolkit()
	require.NoError(t, executor.Host(k.wake, func(e *executor.Executor) {
		e.RemindAfter(time.Hour)
		assert.True(t, e.RunQueued())
		assert.Zero(t, k.wakeUps.Load())
		for range 1000 {
			require.NoError(t, e.Post(nothing))
		}
		assert.EqualValues(t, 1, k.wakeUps.Load())
		assert.True(t, e.RunQueued())
		assert.True(t, e.RunQueued())
		assert.EqualValues(t, 2, k.wakeUps.Load(), "one more, in case a call is modal")
	}))
	assert.EqualValues(t, 2, k.wakeUps.Load())
}

func TestACallThatSwallowsTheWakeUp(t *testing.T) {
	k := startHosted(t)
	var next *locks.Future[int]
	require.NoError(t, do(k.Executor, func() {
		next = submit(t, k.Executor, nothing)
		k.swallow()
	}))
	assert.NoError(t, settled(next))

	require.NoError(t, do(k.Executor, func() { k.Close(); k.swallow() }))
	testkit.Receive("the loop to return", k.Thread().Done())
}

func TestModalCallsAtAnyDepth(t *testing.T) {
	k := startHosted(t)
	var done [3]bool
	modal := func(depth int) func() { return func() { k.turnUntil(&done[depth]) } }
	k.batch(t, modal(0), modal(1), modal(2), func() { done = [3]bool{true, true, true} })
}

func TestCloseReachesAModalCall(t *testing.T) {
	k := startHosted(t)
	require.NoError(t, do(k.Executor, func() {
		submit(t, k.Executor, k.turn)
		k.Close()
	}))
	testkit.Receive("the loop to return", k.Thread().Done())
}

func TestABatchThatSwallowsTheWakeUpAndThenTurnsModal(t *testing.T) {
	k := newToolkit()
	k.host(k.wake, func() { k.RemindAfter(time.Millisecond); k.turn() })
	for range 3 {
		done := false
		k.batch(t, k.swallow, func() { k.turnUntil(&done) }, func() { done = true })
	}
	closeOrHang(k.Executor)
}

func TestRunQueuedReturnsWhileCallsKeepComing(t *testing.T) {
	check := func(e *executor.Executor) {
		ran := 0
		var again func()
		again = func() { ran++; _ = e.Post(again) }
		assert.NoError(t, e.Post(again))
		assert.True(t, e.RunQueued())
		assert.Equal(t, 1, ran)
		e.Close()
		assert.False(t, e.RunQueued())
		assert.Equal(t, 2, ran)
	}
	assert.NoError(t, executor.Host(nil, check))
	e := start(t)
	assert.NoError(t, do(e, func() { check(e) }))
}

func TestWhenTheLoopReturnsWhatIsQueuedRuns(t *testing.T) {
	for _, on := range []func(func()){func(f func()) { f() }, func(f func()) { _ = parker.Run(f) }} {
		on(func() {
			var kept *executor.Executor
			ran := false
			require.NoError(t, executor.Host(nil, func(e *executor.Executor) {
				kept = e
				assert.NoError(t, e.Post(func() { ran = true }))
			}))
			assert.True(t, ran)
			assert.Equal(t, executor.ErrClosed, kept.Do(background, mustNotRun(t)))
			assert.False(t, kept.RunQueued())
			closeOrHang(kept)
		})
	}
}

func TestHostOutlastsTheHook(t *testing.T) {
	k, inHook, leave := newToolkit(), make(chan struct{}), make(chan struct{})
	var left atomic.Bool
	k.host(func() {
		assert.Equal(t, 1, k.QueueLength(), "which takes the executor's lock")
		close(inHook)
		<-leave
		left.Store(true)
	}, func() { <-inHook })
	result := spawn(func() error { return k.Do(background, func() { assert.True(t, left.Load()) }) })
	testkit.WaitFor("Host to wait for the hook", func() bool {
		return k.HookIsRetired() && testkit.GoroutinesIn("(*hook).retire") == 1 || len(k.ended) > 0
	})
	close(leave)
	assert.NoError(t, outcome(result))
	assert.NoError(t, outcome(k.ended))
}

func TestTheHookIsNotCalledOnceTheLoopHasReturned(t *testing.T) {
	k, returned := newToolkit(), int64(0)
	require.NoError(t, executor.Host(k.wake, func(e *executor.Executor) {
		for range 3 {
			assert.NoError(t, e.Post(func() { e.RunQueued() }))
		}
		returned = k.wakeUps.Load()
	}))
	assert.Equal(t, returned, k.wakeUps.Load())
}

var failures = map[string]func(){"panic": func() { panic("on purpose") }, "Goexit": runtime.Goexit}

func TestALoopThatFailsLeavesNobodyWaiting(t *testing.T) {
	for name, fail := range failures {
		t.Run(name, func(t *testing.T) {
			k, now := newToolkit(), make(chan struct{})
			k.host(k.wake, func() { <-now; fail() })
			future := submit(t, k.Executor, mustNotRun(t))
			waiting := spawn(func() error { return k.Do(background, mustNotRun(t)) })
			awaitQueued(k.Executor, 2)
			close(now)
			closeOrHang(k.Executor)
			assert.Equal(t, executor.ErrClosed, outcome(waiting))
			assert.Equal(t, executor.ErrClosed, settled(future))
			var failure *locks.PanicError
			require.ErrorAs(t, outcome(k.ended), &failure)
			assert.Equal(t, name == "panic", failure.Value == "on purpose")
		})
	}
}

func TestGoexitInsideAModalCallAnswersBothCallers(t *testing.T) {
	k, begun := newToolkit(), make(chan struct{})
	k.host(k.wake, k.turn)
	outer := spawn(func() error { return k.Do(background, func() { close(begun); k.turn() }) })
	testkit.Receive("the modal call", begun)
	for _, err := range []error{do(k.Executor, runtime.Goexit), outcome(outer), outcome(k.ended)} {
		assert.IsType(t, &locks.PanicError{}, err)
	}
	closeOrHang(k.Executor)
}

func TestAHookThatFailsLeavesNobodyWaiting(t *testing.T) {
	for name, fail := range failures {
		for _, times := range []int64{1, 2} {
			t.Run(name, func(t *testing.T) {
				logged, k := captureLog(t), newToolkit()
				var calls atomic.Int64
				k.host(func() {
					if calls.Add(1) <= times {
						fail()
					}
					k.wake()
				}, k.turn)
				returned := make(chan error, 1)
				go func() {
					err := executor.ErrClosed
					defer func() { returned <- err }()
					err = k.Do(background, mustNotRun(t))
				}()
				assert.Equal(t, executor.ErrClosed, outcome(returned))
				assert.Contains(t, testkit.Receive("the log", logged), "the wake function of Host")
				err := outcome(spawn(func() error { return k.Shutdown(background) }))
				assert.Equal(t, times == 2, err != nil, err)
				k.wake() // an event of the toolkit's own
				var failure *locks.PanicError
				assert.ErrorAs(t, outcome(k.ended), &failure)
			})
		}
	}
}

func TestGoexitInTheHookWaitsForACallThatHasBegun(t *testing.T) {
	captureLog(t)
	k, begun, exited := newToolkit(), make(chan struct{}), make(chan struct{})
	k.host(func() {
		if k.wake(); k.wakeUps.Load() == 1 {
			<-begun
			runtime.Goexit()
		}
	}, k.turn)
	go func() {
		defer close(exited)
		_ = k.Do(background, func() {
			close(begun)
			testkit.WaitFor("the caller to wait", func() bool { return testkit.GoroutinesIn("sleepThroughInterrupts") == 1 })
		})
	}()
	testkit.Receive("the caller's exit", exited)
	assert.Error(t, outcome(k.ended))
}

func TestABoundCallerOfAHostedLoopCanGiveUp(t *testing.T) {
	k := startHosted(t)
	occupy(t, k.Executor)
	ctx, cancel := context.WithCancel(background)
	caller, result := spawnBound(t, func() error { return k.Do(ctx, mustNotRun(t)) })
	awaitParkedOn(caller, k.Executor)
	cancel()
	assert.Equal(t, context.Canceled, outcome(result))
}

func TestHostInABubbleAndFromOne(t *testing.T) {
	inChild(t, func() {
		outside := startHosted(t)
		synctest.Test(t, func(t *testing.T) {
			callFromMany(t, outside.Executor)
			k := newToolkit()
			assert.NoError(t, executor.Host(k.wake, func(e *executor.Executor) {
				k.Executor = e
				go func() {
					defer e.Close()
					callFromMany(t, e)
					assert.NoError(t, e.Do(background, func() { time.Sleep(time.Minute) }))
				}()
				k.turn()
			}))
		})
	})
}
