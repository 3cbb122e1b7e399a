package executor_test

import (
	"context"
	"errors"
	"io"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

func TestCallsRunOneAtATimeOnTheThread(t *testing.T) {
	forEachCaller(t, func(t *testing.T, spawn func(func() error) <-chan error) {
		const callers, each = 8, 200
		e := start(t, parker.WithName("worker"))
		total := 0
		var results []<-chan error
		for range callers {
			results = append(results, spawn(func() (err error) {
				for mine := 0; mine < each && err == nil; {
					before := mine
					err = e.Do(background, func() {
						assert.Same(t, e.Thread(), parker.Current())
						total++
						mine++
					})
					assert.Equal(t, before+1, mine)
				}
				return err
			}))
		}
		for _, result := range results {
			require.NoError(t, outcome(result))
		}
		assert.Equal(t, callers*each, total)
		assert.Equal(t, "worker", e.Thread().Name())
	})
}

func TestCallsRunInTheOrderQueued(t *testing.T) {
	e := start(t)
	release := occupy(t, e)
	var got, want []int
	for i := range 30 {
		note := func() { got = append(got, i) }
		if want = append(want, i); i%5 == 0 {
			spawn(func() error { return e.Do(background, note) })
			awaitQueued(e, i+1)
		} else {
			submit(t, e, note) // several stay in the inbox together
		}
	}
	release()
	closeOrHang(e)
	assert.Equal(t, want, got)
}

func TestCallReturnsWhatItsFunctionDoes(t *testing.T) {
	e := start(t)
	value, err := executor.Call(t.Context(), e, func(ctx context.Context) (string, error) {
		assert.Equal(t, t.Context(), ctx)
		return "half", io.EOF
	})
	assert.Equal(t, "half", value)
	assert.Equal(t, io.EOF, err)
}

func TestNestedCallsRunAtOnce(t *testing.T) {
	e := start(t)
	dead, cancel := context.WithCancel(background)
	cancel()
	require.NoError(t, do(e, func() {
		queued := submit(t, e, nothing)
		value, err := executor.Call(background, e, task(nothing))
		assert.NoError(t, err)
		assert.Equal(t, 1, value)
		assert.False(t, queued.IsDone())

		var panicked *locks.PanicError
		assert.ErrorAs(t, e.Do(background, func() { panic("inner") }), &panicked)
		assert.Equal(t, context.Canceled, e.Do(dead, mustNotRun(t)))

		e.Thread().Interrupt()
		e.Close()
		sawFlag := false
		assert.NoError(t, e.Do(background, func() { sawFlag = e.Thread().IsInterrupted() }))
		assert.True(t, sawFlag)
	}))
}

func TestAPanicReachesItsCallerAndTheThreadLives(t *testing.T) {
	e := start(t)
	boom := func() { panic(io.ErrClosedPipe) }
	_, ofCall := executor.Call(background, e, task(boom))
	for _, err := range []error{do(e, boom), ofCall, settled(submit(t, e, boom))} {
		var panicked *locks.PanicError
		require.ErrorAs(t, err, &panicked)
		assert.ErrorIs(t, err, io.ErrClosedPipe)
		assert.Contains(t, string(panicked.Stack), "do_test.go")
	}
	assert.NoError(t, do(e, nothing))
}

func TestAContextThatEndsInTheQueueWithdrawsTheCall(t *testing.T) {
	forEachCaller(t, func(t *testing.T, spawn func(func() error) <-chan error) {
		e := start(t)
		release := occupy(t, e)
		ctx, cancel := context.WithCancel(background)
		before := submit(t, e, nothing)
		result := spawn(func() error { return e.Do(ctx, mustNotRun(t)) })
		awaitQueued(e, 2)
		after := submit(t, e, nothing)
		cancel()
		assert.Equal(t, context.Canceled, outcome(result))
		assert.Equal(t, 2, e.QueueLength())
		assert.Equal(t, context.Canceled, e.Do(ctx, mustNotRun(t)))
		release()
		assert.NoError(t, errors.Join(settled(before), settled(after)))
	})
}

// The call before ends the context, so the thread gets to the next before its caller can withdraw it.
func TestACallNeverBeginsAfterItsContextHasEnded(t *testing.T) {
	e := start(t)
	for range 20 {
		ctx, cancel := context.WithCancel(background)
		release := occupy(t, e, cancel)
		result := spawn(func() error { return e.Do(ctx, mustNotRun(t)) })
		future, err := executor.Submit(ctx, e, task(mustNotRun(t)))
		require.NoError(t, err)
		awaitQueued(e, 2)
		release()
		assert.Equal(t, context.Canceled, outcome(result))
		assert.Equal(t, context.Canceled, settled(future))
	}
}

func TestACallThatHasBegunIsWaitedFor(t *testing.T) {
	forEachCaller(t, func(t *testing.T, spawn func(func() error) <-chan error) {
		e := start(t)
		ctx, cancel := context.WithCancel(background)
		defer cancel()
		assert.Equal(t, io.EOF, outcome(spawn(func() error {
			_, err := executor.Call(ctx, e, func(context.Context) (int, error) {
				cancel()
				testkit.WaitFor("the caller to wait without its context", func() bool { return waitsWithoutLimit(e) })
				return 0, io.EOF
			})
			return err
		})))
	})
}

func waitsWithoutLimit(e *executor.Executor) bool {
	for _, thread := range parker.Threads() {
		if thread.Blocker() == e && thread.State() == parker.Waiting {
			return testkit.GoroutinesIn("ParkContext") == 0
		}
	}
	return testkit.GoroutinesIn("[chan receive]:\ngithub.com/go-parker/parker/executor.") > 0
}

func TestAnInterruptOfABoundCaller(t *testing.T) {
	e := start(t)
	t.Run("before the call refuses it", func(t *testing.T) {
		require.NoError(t, parker.Run(func() {
			parker.Current().Interrupt()
			assert.Equal(t, parker.ErrInterrupted, e.Do(background, mustNotRun(t)))
			parker.Current().Interrupt()
			_, err := executor.Submit(background, e, task(mustNotRun(t)))
			assert.Equal(t, parker.ErrInterrupted, err)
			assert.False(t, parker.Current().IsInterrupted())
		}))
	})
	t.Run("in the queue withdraws it", func(t *testing.T) {
		occupy(t, e)
		caller, result := spawnBound(t, func() error { return e.Do(background, mustNotRun(t)) })
		awaitParkedOn(caller, e)
		caller.Interrupt()
		assert.Equal(t, parker.ErrInterrupted, outcome(result))
		assert.False(t, caller.IsInterrupted())
		assert.Zero(t, e.QueueLength())
	})
	t.Run("during the call is kept", func(t *testing.T) {
		caller, result := spawnBound(t, func() error {
			caller := parker.Current()
			return e.Do(background, func() {
				awaitParkedOn(caller, e)
				caller.Interrupt()
				testkit.WaitFor("the caller to notice", func() bool { return !caller.IsInterrupted() })
				awaitParkedOn(caller, e)
			})
		})
		assert.NoError(t, outcome(result))
		assert.True(t, caller.IsInterrupted())
	})
}

func TestNoInterruptOfTheThreadReachesTheNextCall(t *testing.T) {
	e := start(t)
	require.NoError(t, do(e, e.Thread().Interrupt))
	assertCleanThread(t, e)
	e.Thread().Interrupt()
	assertCleanThread(t, e)
}

func assertCleanThread(t *testing.T, e *executor.Executor) {
	t.Helper()
	assert.NoError(t, do(e, func() { assert.Equal(t, parker.TimedOut, parker.ParkUntil(nil, longAgo)) }))
}

func TestAnUnparkWaitsForTheCallThatParks(t *testing.T) {
	e := start(t)
	parker.Unpark(e.Thread())
	assert.NoError(t, do(e, func() { assert.Equal(t, parker.Unparked, parker.ParkUntil(nil, longAgo)) }))
}

func TestGoexitClosesTheExecutor(t *testing.T) {
	for name, exit := range map[string]func(*executor.Executor) error{
		"Do":     func(e *executor.Executor) error { return do(e, runtime.Goexit) },
		"nested": func(e *executor.Executor) error { return do(e, func() { _ = e.Do(background, runtime.Goexit) }) },
		"Submit": func(e *executor.Executor) error { return settled(submit(t, e, runtime.Goexit)) },
	} {
		t.Run(name, func(t *testing.T) {
			e := start(t)
			release := occupy(t, e)
			exited := spawn(func() error { return exit(e) })
			awaitQueued(e, 1)
			first, second := submit(t, e, mustNotRun(t)), submit(t, e, mustNotRun(t))
			first.AddListener(func(int, error) { runtime.Goexit() })
			waiting := spawn(func() error { return e.Do(background, mustNotRun(t)) })
			awaitQueued(e, 4)
			release()

			var panicked *locks.PanicError
			require.ErrorAs(t, outcome(exited), &panicked)
			assert.Nil(t, panicked.Value)
			for _, err := range []error{settled(first), settled(second), outcome(waiting), do(e, mustNotRun(t))} {
				assert.Equal(t, executor.ErrClosed, err)
			}
			testkit.Receive("the thread's end", e.Thread().Done())
		})
	}
}

// Whichever of the thread, a withdrawal and Close gets a call, its error says whether it ran.
func TestEachCallRanOrGotAnError(t *testing.T) {
	for round := range 30 {
		e := start(t)
		var callers sync.WaitGroup
		total := 0
		for caller := range 16 {
			callers.Go(func() {
				for err := error(nil); !errors.Is(err, executor.ErrClosed); {
					ctx, cancel := context.WithCancel(background)
					if caller%2 == 0 {
						go cancel()
					}
					ran := false
					err = e.Do(ctx, func() {
						ran = true
						if total++; total == 10*round+1 {
							go e.Close()
						}
					})
					cancel()
					assert.Equal(t, err == nil, ran, err)
					runtime.Gosched() // or with one P a caller and its cancels would use up whole time slices
				}
			})
		}
		require.NoError(t, outcome(spawn(func() error { callers.Wait(); return nil })))
	}
}

func TestAContextThatEndsWithoutAnErrorIsNoSuccess(t *testing.T) {
	forEachCaller(t, func(t *testing.T, spawn func(func() error) <-chan error) {
		e := start(t)
		occupy(t, e)
		ctx, end := testkit.LyingContext()
		future, err := executor.Submit(ctx, e, task(mustNotRun(t)))
		require.NoError(t, err)
		queued := spawn(func() error { return e.Do(ctx, mustNotRun(t)) })
		awaitQueued(e, 2)
		end()
		assert.Equal(t, context.Canceled, outcome(queued))
		assert.Equal(t, context.Canceled, settled(future))

		fill(t, e)
		assert.Equal(t, context.Canceled, outcome(spawn(trySubmit(ctx, e, mustNotRun(t)))))
		assert.Equal(t, context.Canceled, outcome(spawn(func() error { return e.Shutdown(ctx) })))
		assert.Equal(t, context.Canceled, start(t).Do(ctx, mustNotRun(t)))
	})
}

func TestUnmatchedUnlocksDoNotMoveTheExecutor(t *testing.T) {
	for _, e := range []*executor.Executor{start(t), startHosted(t).Executor} {
		for range 100 {
			require.NoError(t, do(e, func() {
				runtime.UnlockOSThread()
				runtime.Gosched()
				assert.Same(t, e.Thread(), parker.Current())
				stack := make([]byte, 100)
				assert.Contains(t, string(stack[:runtime.Stack(stack, false)]), "locked to thread")
			}))
		}
	}
}

func TestHostLeavesItsGoroutineUnlocked(t *testing.T) {
	require.NoError(t, executor.Host(nil, func(*executor.Executor) {}))
	stack := make([]byte, 100)
	assert.NotContains(t, string(stack[:runtime.Stack(stack, false)]), "locked to thread")
}
