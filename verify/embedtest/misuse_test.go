package embedtest_test

import (
	"os"
	"runtime"
	"strconv"
	"syscall"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest"
)

func assertNotAttached(t *testing.T, c *embedtest.Pthread) {
	t.Helper()
	assert.Nil(t, c.Current())
	assert.Equal(t, embedtest.Parked{Reason: embedtest.NotAttached, Err: syscall.EPERM}, c.Park(false, 0))
	assert.ErrorIs(t, c.SetMode(parker.Adaptive), syscall.EPERM)
	assert.False(t, c.ClearInterrupt())
	assert.Nil(t, currentIn(c.Caller))
	c.Detach()
}

func TestThreadThatNeverAttached(t *testing.T) {
	c := embedtest.Spawn()
	defer c.End()
	assertNotAttached(t, c)
}

func TestNullArguments(t *testing.T) {
	c, _ := attached(t, parker.Exact)
	defer c.End()
	c.Unpark(nil)
	c.Interrupt(nil)
	embedtest.Release(nil)
	assert.Nil(t, embedtest.Retain(nil))
	assert.Nil(t, parker.FromC(nil))
	assert.Nil(t, (*parker.Thread)(nil).CPointer())
	assert.Equal(t, parker.TimedOut, poll(c.Caller), "NULL does not mean the caller")
}

func TestAttachTwiceAndDetachTwice(t *testing.T) {
	testkit.InChild(t, func() {
		c, first := attached(t, parker.Adaptive)
		parker.Unpark(first)
		again, err := c.Attach("second")
		require.NoError(t, err)
		assert.Equal(t, first.CPointer(), again)
		assert.Equal(t, []*parker.Thread{first}, parker.Threads())
		assert.Equal(t, parker.Unparked, poll(c.Caller))

		first.Interrupt()
		c.Detach()
		assert.Equal(t, parker.Terminated, first.State(), "one detach undoes both")
		assertNotAttached(t, c)

		second := parker.FromC(c.AttachNull())
		assert.Greater(t, second.ID(), first.ID())
		assert.Same(t, second, currentIn(c.Caller))
		parker.Unpark(first)
		assert.Equal(t, parker.TimedOut, poll(c.Caller), "nothing of the first reaches the second")

		c.End()
		assert.Equal(t, parker.Terminated, second.State())
		awaitNothingLeft()
	})
}

func TestShortLivedCThreadsLeakNothing(t *testing.T) {
	const variable = "PARKER_TEST_THREADS" // the child does not see -short
	testkit.InChild(t, func() {
		count, err := strconv.Atoi(os.Getenv(variable))
		require.NoError(t, err)
		type visit struct {
			thread weak.Pointer[parker.Thread]
			id     uint64
			done   <-chan struct{}
		}
		visits := make(chan visit, count)
		churned := embedtest.Begin(func() bool {
			embedtest.Churn(count, func() {
				th := parker.Current()
				visits <- visit{weak.Make(th), th.ID(), th.Done()}
			})
			close(visits)
			return true
		})
		seen := map[uint64]weak.Pointer[parker.Thread]{}
		for v := range visits {
			seen[v.id] = v.thread
			parker.Threads() // meets others as they come and go
			testkit.Receive("Done", v.done)
		}
		embedtest.Await(churned)

		assert.Len(t, seen, count/2, "each thread that called Go had an identity of its own")
		assert.Empty(t, parker.Threads())
		awaitNothingLeft()
		for _, th := range seen {
			testkit.WaitFor("a Thread to be collected", func() bool {
				if th.Value() != nil {
					runtime.GC()
				}
				return th.Value() == nil
			})
		}
	}, variable+"="+strconv.Itoa(scaled(10_000)))
}
