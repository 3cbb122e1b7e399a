package embedtest_test

import (
	"runtime"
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

func init() { parkersAreFreed = func() bool { return embedtest.LiveResources() == 0 } }

func TestRetainedPointerOutlivesItsThreadAndTheCollector(t *testing.T) {
	for name, endedThread := range map[string]func(t *testing.T) *parker.Thread{
		"C thread": func(t *testing.T) *parker.Thread {
			c, th := attached(t, parker.Exact)
			c.End()
			return th
		},
		"goroutine": func(t *testing.T) *parker.Thread {
			th, err := parker.Start(func() {}, parker.WithName(t.Name()))
			require.NoError(t, err)
			th.Join()
			return th
		},
	} {
		t.Run(name, func(t *testing.T) {
			testkit.InChild(t, func() {
				th := endedThread(t)
				p, id := embedtest.Retain(th.CPointer()), th.ID()
				th.Interrupt()
				for range 10 {
					runtime.GC()
					assert.Same(t, th, parker.FromC(p))
					old := weak.Make(th)
					testkit.WaitFor("the Thread to be collected", func() bool { runtime.GC(); return old.Value() == nil })

					th = parker.FromC(p) // races with the old Thread's cleanup
					assert.Equal(t, id, th.ID())
					assert.Equal(t, t.Name(), th.Name())
					assert.Equal(t, parker.Terminated, th.State())
					assert.True(t, th.IsInterrupted())
					testkit.Receive("Done", th.Done())
					assert.Empty(t, parker.Threads())
				}
				embedtest.Release(p)
				assert.Positive(t, embedtest.LiveResources(), "the Thread has a reference of its own")
				parker.Unpark(th)
				awaitNothingLeft()
			})
		})
	}
}
