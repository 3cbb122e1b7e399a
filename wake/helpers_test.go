package wake_test

import (
	"bytes"
	"context"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var (
	background = context.Background()
	dead       = func() context.Context {
		ctx, cancel := context.WithCancel(background)
		cancel()
		return ctx
	}()
)

func scaled(n int) int {
	if testing.Short() {
		return n / 10
	}
	return n
}

// inChild gives body a process in which nothing has used the package.
func inChild(t *testing.T, body func(), env ...string) {
	t.Parallel()
	testkit.InChild(t, body, env...)
}

func newEvent(t testing.TB) *wake.Event {
	e, err := wake.NewEvent()
	require.NoError(t, err)
	t.Cleanup(e.Close)
	return e
}

func newCompletion(t testing.TB) *wake.Completion {
	c, err := wake.NewCompletion()
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func start[T any](f func() T) <-chan T {
	result := make(chan T, 1)
	go func() { result <- f() }()
	return result
}

// resultOf waits without a context that can end, under the watchdog.
func resultOf(c *wake.Completion) int64 { return testkit.Receive("a result", startWait(c)) }

func startWait(c *wake.Completion) <-chan int64 {
	return start(func() int64 {
		result, _ := c.Wait(background)
		return result
	})
}

// awaitSleep returns when only a ring can bring the dispatcher back.
func awaitSleep() {
	stacks := make([]byte, 32<<10)
	testkit.WaitFor("the dispatcher to sleep", func() bool {
		return wake.Asleep() && bytes.Contains(stacks[:runtime.Stack(stacks, true)], []byte("wake.awaitBell")) && wake.Asleep()
	})
}

func awaitNoDispatcher() {
	testkit.WaitFor("the dispatcher to end", func() bool { return !wake.Dispatching() })
}

func isReady(ch <-chan struct{}) bool {
	select {
	case <-ch:
		return true
	default:
		return false
	}
}
