package executor_test

import (
	"context"
	"log"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

var (
	background = context.Background()
	longAgo    = time.Unix(1, 0)
)

// noExitDelay spares a child process the second that the race detector sleeps at exit.
const noExitDelay = "GORACE=atexit_sleep_ms=0"

func nothing() {}

func start(t *testing.T, opts ...parker.Option) *executor.Executor {
	t.Helper()
	e, err := executor.New(opts...)
	require.NoError(t, err)
	t.Cleanup(func() { closeOrHang(e) })
	return e
}

func closeOrHang(e *executor.Executor) {
	_ = outcome(spawn(func() error { e.Close(); return nil }))
}

// occupy keeps the thread in a call until release, which then runs last there. The test's end releases too.
func occupy(t *testing.T, e *executor.Executor, last ...func()) (release func()) {
	begun, released := make(chan struct{}), make(chan struct{})
	spawn(func() error {
		return e.Do(background, func() {
			close(begun)
			<-released
			for _, fn := range last {
				fn()
			}
		})
	})
	testkit.Receive("the thread to be occupied", begun)
	release = sync.OnceFunc(func() { close(released) })
	t.Cleanup(release)
	return release
}

func spawn(fn func() error) <-chan error {
	result := make(chan error, 1)
	go func() { result <- fn() }()
	return result
}

func spawnBound(t *testing.T, fn func() error) (*parker.Thread, <-chan error) {
	result := make(chan error, 1)
	thread, err := parker.Start(func() { result <- fn() })
	require.NoError(t, err)
	return thread, result
}

// forEachCaller runs a test with callers that are plain goroutines, and with bound threads.
func forEachCaller(t *testing.T, test func(t *testing.T, spawn func(func() error) <-chan error)) {
	t.Run("plain", func(t *testing.T) { test(t, spawn) })
	t.Run("bound", func(t *testing.T) {
		test(t, func(fn func() error) <-chan error {
			_, result := spawnBound(t, fn)
			return result
		})
	})
}

func outcome(result <-chan error) error { return testkit.Receive("a caller to return", result) }

// do is Do under a watchdog.
func do(e *executor.Executor, fn func()) error {
	return outcome(spawn(func() error { return e.Do(background, fn) }))
}

func awaitQueued(e *executor.Executor, n int) {
	testkit.WaitFor("the queue's length", func() bool { return e.QueueLength() == n })
}

func awaitParkedOn(thread *parker.Thread, e *executor.Executor) {
	testkit.WaitFor("a park on the executor", func() bool { return thread.State() == parker.Waiting && thread.Blocker() == e })
}

func task(fn func()) func(context.Context) (int, error) {
	return func(context.Context) (int, error) { fn(); return 1, nil }
}

func submit(t *testing.T, e *executor.Executor, fn func()) *locks.Future[int] {
	t.Helper()
	future, err := executor.Submit(background, e, task(fn))
	require.NoError(t, err)
	return future
}

func settled(future *locks.Future[int]) error {
	testkit.WaitFor("a future", future.IsDone)
	_, err := future.Get()
	return err
}

type logLines chan string

func (l logLines) Write(line []byte) (int, error) { l <- string(line); return len(line), nil }

func captureLog(t *testing.T) <-chan string {
	logged := make(logLines, 10)
	log.SetOutput(logged)
	t.Cleanup(func() { log.SetOutput(os.Stderr) })
	return logged
}

func mustNotRun(t *testing.T) func() { return func() { t.Error("a call ran that must not") } }
