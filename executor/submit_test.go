package executor_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

func fill(t *testing.T, e *executor.Executor) (futures []*locks.Future[int]) {
	for range executor.QueueLimit {
		futures = append(futures, submit(t, e, nothing))
	}
	return futures
}

func trySubmit(ctx context.Context, e *executor.Executor, fn func()) func() error {
	return func() error {
		_, err := executor.Submit(ctx, e, task(fn))
		return err
	}
}

func awaitWaitingForRoom(e *executor.Executor, n int) {
	testkit.WaitFor("submitters to wait for room", func() bool { return e.WaitingForRoom() == n })
}

func TestSubmitWaitsForRoomInTurn(t *testing.T) {
	forEachCaller(t, func(t *testing.T, spawn func(func() error) <-chan error) {
		e := start(t)
		release := occupy(t, e)
		futures := fill(t, e)
		ctx, cancel := context.WithCancel(background)
		var results [3]<-chan error
		for i, ctx := range []context.Context{background, ctx, background} {
			results[i] = spawn(trySubmit(ctx, e, nothing))
			awaitWaitingForRoom(e, i+1)
		}
		cancel()
		assert.Equal(t, context.Canceled, outcome(results[1]))
		assert.Equal(t, 2, e.WaitingForRoom())

		futures[7].Cancel(false)
		assert.NoError(t, outcome(results[0]))
		assert.Equal(t, 1, e.WaitingForRoom())
		assert.Equal(t, executor.QueueLimit, e.QueueLength())

		needsNoRoom := spawn(func() error { return e.Do(background, nothing) })
		awaitQueued(e, executor.QueueLimit+1)
		release()
		assert.NoError(t, outcome(results[2]))
		assert.NoError(t, outcome(needsNoRoom))
		assertNoPlaceTaken(t, e)
	})
}

func assertNoPlaceTaken(t *testing.T, e *executor.Executor) {
	t.Helper()
	require.NoError(t, do(e, nothing))
	assert.Zero(t, e.PlacesTaken())
}

func TestALoneSubmittedCallGivesItsPlaceBack(t *testing.T) {
	e := start(t)
	require.NoError(t, settled(submit(t, e, nothing)))
	assertNoPlaceTaken(t, e)
}

func TestAnInterruptEndsTheWaitForRoom(t *testing.T) {
	e := start(t)
	occupy(t, e)
	fill(t, e)
	caller, result := spawnBound(t, trySubmit(background, e, mustNotRun(t)))
	awaitParkedOn(caller, e)
	caller.Interrupt()
	assert.Equal(t, parker.ErrInterrupted, outcome(result))
	assert.Zero(t, e.WaitingForRoom())
}

func TestSubmitOnTheThreadGoesPastTheLimit(t *testing.T) {
	e := start(t)
	var outsider <-chan error
	require.NoError(t, do(e, func() {
		futures := fill(t, e)
		extra := submit(t, e, nothing)
		assert.Equal(t, executor.QueueLimit+1, e.QueueLength())

		outsider = spawn(trySubmit(background, e, nothing))
		awaitWaitingForRoom(e, 1)
		futures[0].Cancel(false)
		assert.Zero(t, e.WaitingForRoom(), "the extra call holds no place")

		extra.Run()
		assert.NoError(t, settled(extra))
	}))
	assert.NoError(t, outcome(outsider))
	assertNoPlaceTaken(t, e)
}

func TestAFutureDoesNotRunOffTheThread(t *testing.T) {
	e := start(t)
	occupy(t, e)
	future := submit(t, e, mustNotRun(t))
	future.Run()
	assert.ErrorContains(t, settled(future), "off its executor's thread")
}

func TestAWithdrawnFutureLeavesTheQueue(t *testing.T) {
	e := start(t)
	occupy(t, e)
	ctx, cancel := context.WithCancel(background)
	expiring, err := executor.Submit(ctx, e, task(mustNotRun(t)))
	require.NoError(t, err)
	canceled := submit(t, e, mustNotRun(t))

	assert.True(t, canceled.Cancel(true))
	assert.Equal(t, 1, e.QueueLength())
	assert.False(t, e.Thread().IsInterrupted(), "another call is running")
	cancel()
	assert.Equal(t, context.Canceled, settled(expiring))
	assert.Zero(t, e.QueueLength())
	assert.Zero(t, e.PlacesTaken())
}

func TestASubmittedCallIsGivenItsContext(t *testing.T) {
	type key struct{}
	e := start(t)
	ctx, cancel := context.WithCancel(context.WithValue(background, key{}, 7))
	defer cancel()
	future, err := executor.Submit(ctx, e, func(ctx context.Context) (int, error) {
		cancel()
		<-ctx.Done()
		return ctx.Value(key{}).(int), nil
	})
	require.NoError(t, err)
	require.NoError(t, settled(future))
	value, _ := future.Get()
	assert.Equal(t, 7, value)
}

func TestCancelReachesItsOwnCallAndNoOther(t *testing.T) {
	for name, afterCancel := range map[string]func(){
		"the flag is left":   func() { assert.True(t, parker.Current().IsInterrupted()) },
		"the permit is left": func() { assert.True(t, parker.ClearInterrupt()) },
	} {
		t.Run(name, func(t *testing.T) {
			e := start(t)
			begun := make(chan struct{})
			future, err := executor.Submit(background, e, func(ctx context.Context) (int, error) {
				close(begun)
				testkit.Receive("the context to end", ctx.Done())
				afterCancel()
				return 0, nil
			})
			require.NoError(t, err)
			testkit.Receive("the call to begin", begun)
			assert.True(t, future.Cancel(true))
			assertCleanThread(t, e)
			assert.Equal(t, locks.ErrCanceled, settled(future))
		})
	}
}

func TestCancelThatRacesWithTheEndOfItsCall(t *testing.T) {
	e := start(t)
	for range 500 {
		begun := make(chan struct{})
		victim := submit(t, e, func() { close(begun) })
		next, err := executor.Submit(background, e, func(ctx context.Context) (int, error) {
			testkit.WaitFor("the victim", victim.IsDone)
			assert.Equal(t, parker.TimedOut, parker.ParkUntil(nil, longAgo))
			return 0, ctx.Err()
		})
		require.NoError(t, err)
		<-begun
		victim.Cancel(true)
		_, err = next.GetTimeout(testkit.Patience)
		require.NoError(t, err)
	}
}

func TestAPanicInAListenerIsLogged(t *testing.T) {
	logged := captureLog(t)
	e := start(t)
	release := occupy(t, e)
	submit(t, e, nothing).AddListener(func(int, error) { panic("in the listener") })
	release()
	require.NoError(t, do(e, nothing))
	assert.Contains(t, testkit.Receive("the log", logged), "a listener of a Future panicked: in the listener")
}

func TestAPanicInAListenerIsLoggedWhenTheContextEnds(t *testing.T) {
	logged := captureLog(t)
	e := start(t)
	occupy(t, e)
	ctx, cancel := context.WithCancel(background)
	future, err := executor.Submit(ctx, e, task(mustNotRun(t)))
	require.NoError(t, err)
	future.AddListener(func(int, error) { panic("in the listener") })
	cancel()
	assert.Contains(t, testkit.Receive("the log", logged), "a listener of a Future panicked: in the listener")
}

func TestCloseLeavesNoExpiredFutureUnsettled(t *testing.T) {
	e := start(t)
	release := occupy(t, e)
	future := submit(t, e, mustNotRun(t))
	require.True(t, e.ExpireOldest(context.Canceled))
	release()
	closeOrHang(e)
	_, isSettled, err := future.TryGet()
	assert.True(t, isSettled)
	assert.Equal(t, context.Canceled, err)
}

func TestJobsThatSubmitTheirSuccessorsLeaveRoomForOthers(t *testing.T) {
	e := start(t)
	var again func()
	again = func() { _ = trySubmit(background, e, again)() }
	require.NoError(t, do(e, func() {
		for range 2 * executor.QueueLimit {
			again()
		}
	}))
	assert.NoError(t, outcome(spawn(trySubmit(background, e, nothing))))
}

func TestRoomGoesPastASubmitWhoseContextEndedFirst(t *testing.T) {
	forEachCaller(t, func(t *testing.T, spawn func(func() error) <-chan error) {
		e := start(t)
		occupy(t, e)
		for _, future := range fill(t, e)[:20] {
			ctx, cancel := context.WithCancel(background)
			first := spawn(trySubmit(ctx, e, mustNotRun(t)))
			awaitWaitingForRoom(e, 1)
			second := spawn(trySubmit(background, e, nothing))
			awaitWaitingForRoom(e, 2)
			cancel()
			future.Cancel(false)
			require.Equal(t, context.Canceled, outcome(first))
			require.NoError(t, outcome(second))
		}
	})
}

func TestAPanicAfterCancelIsLogged(t *testing.T) {
	logged, e := captureLog(t), start(t)
	release := occupy(t, e)
	var future *locks.Future[int]
	future = submit(t, e, func() { future.Cancel(true); panic("too late") })
	release()
	assert.Contains(t, testkit.Receive("the log", logged), "too late")
}

func TestAJobThatRunsOutOfTurnHasLeftTheQueue(t *testing.T) {
	e := start(t)
	require.NoError(t, do(e, func() { submit(t, e, func() { assert.Zero(t, e.QueueLength()) }).Run() }))
}
