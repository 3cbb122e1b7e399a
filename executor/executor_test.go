package executor_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

func TestCloseRunsWhatWasAcceptedAndRefusesTheRest(t *testing.T) {
	e := start(t)
	release := occupy(t, e)
	futures := fill(t, e)
	accepted := spawn(func() error { return e.Do(background, nothing) })
	awaitQueued(e, executor.QueueLimit+1)
	withoutRoom := spawn(trySubmit(background, e, mustNotRun(t)))
	awaitWaitingForRoom(e, 1)

	closer, closed := spawnBound(t, func() error {
		e.Close()
		assert.Equal(t, parker.Terminated, e.Thread().State())
		return nil
	})
	awaitParkedOn(closer, e)
	closer.Interrupt()
	assert.Equal(t, executor.ErrClosed, outcome(withoutRoom))
	assert.Equal(t, executor.ErrClosed, outcome(spawn(trySubmit(background, e, mustNotRun(t)))))
	assert.Equal(t, executor.ErrClosed, do(e, mustNotRun(t)))

	release()
	assert.NoError(t, outcome(closed))
	assert.True(t, closer.IsInterrupted())
	assert.NoError(t, outcome(accepted))
	assert.NoError(t, settled(futures[len(futures)-1]))
}

func TestCloseWakesAThreadThatSleeps(t *testing.T) {
	e := start(t)
	testkit.WaitFor("the thread to sleep", e.IsAsleep)
	closeOrHang(e)
	assert.Equal(t, parker.Terminated, e.Thread().State())
}

func TestCloseOnTheThreadDoesNotWait(t *testing.T) {
	e := start(t)
	var queued *locks.Future[int]
	require.NoError(t, do(e, func() {
		queued = submit(t, e, nothing)
		e.Close()
		assert.False(t, queued.IsDone())
		assert.Equal(t, executor.ErrClosed, trySubmit(background, e, mustNotRun(t))())
	}))
	assert.NoError(t, settled(queued))
	testkit.Receive("the thread's end", e.Thread().Done())
}

func TestTwoExecutorsThatCallEachOtherAreADeadlock(t *testing.T) {
	for name, waitFor := range map[string]func(context.Context, *executor.Executor){
		"Do":    func(ctx context.Context, e *executor.Executor) { _ = e.Do(ctx, nothing) },
		"Close": func(_ context.Context, e *executor.Executor) { e.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			a, b := start(t, parker.WithName("a")), startHosted(t).Executor
			ctx, cancel := context.WithCancel(background)
			defer cancel()
			release := occupy(t, b, func() { waitFor(ctx, a) })
			stuck := submit(t, a, func() { _ = b.Do(ctx, nothing) })
			awaitParkedOn(a.Thread(), b)
			assert.Empty(t, diag.FindDeadlocks())
			release()

			var found []diag.Deadlock
			testkit.WaitFor("a deadlock", func() bool { found = diag.FindDeadlocks(); return len(found) > 0 })
			var waits []string
			for _, wait := range found[0].Waits {
				waits = append(waits, fmt.Sprint(wait.Thread.Name, " ", wait.For.Type, " ", wait.Owner.Name))
			}
			assert.Equal(t, []string{"a *executor.Executor " + b.Thread().Name(), b.Thread().Name() + " *executor.Executor a"}, waits)
			cancel()
			assert.NoError(t, settled(stuck))
		})
	}
}

func TestString(t *testing.T) {
	e := start(t, parker.WithName("g\nl"))
	release := occupy(t, e)
	submit(t, e, nothing)
	assert.Equal(t, fmt.Sprintf(`Executor[On thread "g\nl" #%d, 1 queued]`, e.Thread().ID()), e.String())
	release()
	closeOrHang(e)
	assert.Equal(t, fmt.Sprintf(`Executor[Closed, on thread "g\nl" #%d, 0 queued]`, e.Thread().ID()), e.String())
}

func TestNewReportsWhatStartDoes(t *testing.T) {
	_, err := executor.New(nil)
	assert.ErrorContains(t, err, "an Option is nil")
	defer parker.SetMaxThreads(parker.SetMaxThreads(0))
	e, err := executor.New()
	assert.Nil(t, e)
	assert.Equal(t, parker.ErrTooManyThreads, err)
}

func panicOf(misuse func()) (err error) {
	defer func() { err, _ = recover().(error) }()
	misuse()
	return nil
}

func TestMisusePanicsAndLeavesTheExecutorWorking(t *testing.T) {
	e := start(t)
	var noContext context.Context
	for _, c := range []struct {
		cause  string
		misuse func()
	}{
		{"function is nil", func() { _ = e.Do(background, nil) }},
		{"function is nil", func() { _, _ = executor.Call[int](background, e, nil) }},
		{"function is nil", func() { _, _ = executor.Submit[int](background, e, nil) }},
		{"function is nil", func() { _ = executor.Main(nil) }},
		{"function is nil", func() { _ = e.Post(nil) }},
		{"loop is nil", func() { _ = executor.Host(nothing, nil) }},
		{"RunQueued was called off the executor's thread", func() { e.RunQueued() }},
		{"RunQueued was called off the executor's thread", func() { startHosted(t).RunQueued() }},
		{"context is nil", func() { _ = e.Shutdown(noContext) }},
		{"context is nil", func() { _ = e.Do(noContext, nothing) }},
		{"context is nil", func() { _ = trySubmit(noContext, e, nothing)() }},
		{"get it from executor.New", func() { _ = new(executor.Executor).Do(background, nothing) }},
		{"get it from executor.New", func() { _ = trySubmit(background, nil, nothing)() }},
		{"get it from executor.New", new(executor.Executor).Close},
		{"get it from executor.New", func() { new(executor.Executor).QueueLength() }},
	} {
		err := panicOf(c.misuse)
		assert.ErrorIs(t, err, locks.ErrInvalidArgument)
		assert.ErrorContains(t, err, c.cause)
	}
	assertNoPlaceTaken(t, e)
}
