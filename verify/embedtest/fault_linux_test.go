//go:build linux

package embedtest_test

import (
	"os"
	"runtime"
	"strconv"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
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

func TestCancelOfAParkedThread(t *testing.T) {
	testkit.InChild(t, func() {
		for _, mode := range []parker.Mode{parker.Exact, parker.Adaptive} {
			for _, park := range []struct {
				absolute bool
				time     int64
			}{{false, 0}, {false, int64(time.Hour)}, {true, time.Now().Add(time.Hour).UnixMilli()}} {
				c, th := attached(t, mode)
				currentIn(c.Caller) // so that the Go runtime has something to tear down too
				done := th.Done()
				parked := beginPark(c, th, park.absolute, park.time)
				c.Cancel()
				assert.ErrorIs(t, embedtest.Await(parked).Err, syscall.ECANCELED)
				assert.True(t, c.Join())
				testkit.Receive("Done", done)
				embedtest.Await(embedtest.Begin(func() bool { parker.Unpark(th); return true }))
			}
		}
		awaitNothingLeft()
	})
}

// Cancellation cannot unwind Go frames, so it has to wait until the thread is back in C.
func TestCancelOfAThreadParkedInACallback(t *testing.T) {
	testkit.InChild(t, func() {
		for _, mode := range []parker.Mode{parker.Exact, parker.Adaptive} {
			c, th := attached(t, mode)
			var released, finished atomic.Bool
			callback := beginCallback(c, func() {
				for !released.Load() {
					parker.Park(nil)
				}
				parker.ParkNanos(nil, time.Millisecond) // with the cancellation pending
				finished.Store(true)
			})
			awaitSleep(th)
			c.Cancel()
			released.Store(true)
			parker.Unpark(th)
			embedtest.Await(callback)
			assert.True(t, finished.Load(), "the callback ran to its end")
			assert.True(t, c.Join())
			th.Join()
		}
		awaitNothingLeft()
	})
}

func TestDestructorThatRunsBeforeOurs(t *testing.T) {
	testkit.InChild(t, func() {
		c, th := attached(t, parker.Exact)
		c.ExitIntoDestructor(1)
		assert.Same(t, th, currentIn(c.Caller))
		parked := beginPark(c, th, false, 0)
		parker.Unpark(th)
		assert.Equal(t, parker.Unparked, embedtest.Await(parked).Reason)
		c.End()
		th.Join()
		awaitNothingLeft()
	})
}

func TestDestructorThatRunsAfterOurs(t *testing.T) {
	testkit.InChild(t, func() {
		other, otherThread := attached(t, parker.Exact)
		for _, detachFirst := range []bool{false, true} {
			c, th := attached(t, parker.Exact)
			currentIn(c.Caller)
			if detachFirst {
				c.Detach()
			}
			c.ExitIntoDestructor(2)
			assertNotAttached(t, c)
			assert.Equal(t, parker.Terminated, th.State())
			_, err := c.Attach("too late")
			assert.ErrorIs(t, err, syscall.ESRCH)

			c.Unpark(otherThread.CPointer())
			assert.Equal(t, parker.Unparked, poll(other.Caller))
			c.End()
		}
		other.End()
		awaitNothingLeft()
	})
}

func TestFirstAttachInADestructor(t *testing.T) {
	testkit.InChild(t, func() {
		for round := 1; round <= 3; round++ { // POSIX promises four rounds
			c := embedtest.Spawn()
			c.ExitIntoDestructor(round)
			th := parker.FromC(c.AttachNull())
			require.NotNil(t, th)
			c.End()
			assert.Equal(t, parker.Terminated, th.State(), "round %d", round)
		}
		awaitNothingLeft()
	})
}

// In the order in which an attach makes them. Binding a goroutine makes all but the last.
var fallibleCalls = []struct {
	name string
	err  error
}{
	{"aligned_alloc", syscall.ENOMEM},
	{"pthread_mutex_init", syscall.EAGAIN},
	{"the first pthread_cond_init", syscall.EAGAIN},
	{"the second pthread_cond_init", syscall.EAGAIN},
	{"pthread_setspecific", syscall.ENOMEM},
}

func TestAttachThatFailsChangesNothing(t *testing.T) {
	testkit.InChild(t, func() {
		c := embedtest.Spawn()
		for i, call := range fallibleCalls {
			c.FailStep(i + 1)
			_, err := c.Attach("doomed")
			assert.ErrorIs(t, err, call.err, call.name)
			assert.Zero(t, embedtest.LiveResources(), call.name)
			assert.Empty(t, parker.Threads(), call.name)
			assertNotAttached(t, c)
		}
		c.FailStep(len(fallibleCalls) + 1)
		assert.NotNil(t, c.AttachNull(), "fallibleCalls is complete, and the thread can still attach")
		c.FailStep(0)
		c.End()
		awaitNothingLeft()
	})
}

func TestRunThatCannotMakeAParkerChangesNothing(t *testing.T) {
	testkit.InChild(t, func() {
		runtime.LockOSThread() // the failure is set for this thread
		defer runtime.UnlockOSThread()
		parker.SetMaxThreads(1)
		for i, call := range fallibleCalls[:len(fallibleCalls)-1] {
			embedtest.Here.FailStep(i + 1)
			assert.ErrorIs(t, parker.Run(func() { t.Error("fn ran") }), call.err, call.name)
			assert.Zero(t, embedtest.LiveResources(), call.name)
			assert.Nil(t, parker.Current())
		}
		assert.NoError(t, parker.Run(func() {}), "each failure gave its place back")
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
			require.Nil(t, th.Value())
		}
	}, variable+"="+strconv.Itoa(scaled(10_000)))
}
