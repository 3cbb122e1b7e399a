package parker_test

import (
	"errors"
	"os"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
)

func TestThreadIdentity(t *testing.T) {
	name := "wörker\x00\n\"" + strings.Repeat("x", 1000)
	named, unnamed := actor.Bound(t, parker.WithName(name)), actor.Bound(t)
	assert.Equal(t, name, named.Name())
	assert.Equal(t, "Thread-"+strconv.FormatUint(unnamed.ID(), 10), unnamed.Name())
	assert.NotContains(t, named.String(), "\n")
	assert.Same(t, named.Thread, actor.Get(named, parker.Current))
	assert.Same(t, named.Thread, parker.FromC(named.CPointer()))
	assert.Equal(t, []*parker.Thread{named.Thread, unnamed.Thread}, parker.Threads())

	named.Exit()
	assert.Equal(t, parker.Terminated, named.State())
	assert.Same(t, named.Thread, parker.FromC(named.CPointer()))
	assert.Equal(t, []*parker.Thread{unnamed.Thread}, parker.Threads())
}

func TestManyThreadsEachFindThemselves(t *testing.T) {
	var actors []*actor.Actor
	for range 150 { // more than the first table of slots holds
		actors = append(actors, actor.Bound(t))
	}
	for _, a := range actors {
		require.Same(t, a.Thread, actor.Get(a, parker.Current))
	}
}

func TestNilAndTerminatedThreads(t *testing.T) {
	parker.Unpark(nil)
	assert.Nil(t, parker.FromC(nil))
	assert.Nil(t, (*parker.Thread)(nil).CPointer())

	dead := actor.Bound(t)
	dead.Exit()
	successor := actor.Bound(t)
	parker.Unpark(dead.Thread)
	dead.Interrupt()
	assert.True(t, dead.IsInterrupted())
	assert.Equal(t, parker.Terminated, dead.State())
	assert.Greater(t, successor.ID(), dead.ID())
	assert.False(t, successor.HasPermit())
	assert.False(t, successor.IsInterrupted())
}

func TestUnparkCountsOnceStartHasReturned(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		for i := range 200 { // each unpark also races with the thread's exit, and with cleanups
			th, err := parker.Start(func() { definite(func() parker.Reason { return parker.Park(nil) }) }, mode)
			require.NoError(t, err)
			parker.Unpark(th)
			go parker.Unpark(th)
			testkit.Receive("the thread to end", th.Done())
			if i%50 == 0 {
				runtime.GC()
			}
		}
	})
}

func TestTerminatedThreadIsCollected(t *testing.T) {
	th, err := parker.Start(func() { parker.SetCurrentBlocker(parker.Current()) })
	require.NoError(t, err)
	th.Join()
	pointer := weak.Make(th)
	testkit.WaitFor("the Thread to be collected", func() bool {
		runtime.GC()
		return pointer.Value() == nil
	})
}

func TestJoin(t *testing.T) {
	joiner, other := actor.Bound(t), actor.Bound(t)
	joiner.Interrupt()
	call := joiner.Go(other.Join)
	other.Exit()
	call.Wait()
	assert.True(t, joiner.HasPermit())
	assert.True(t, joiner.IsInterrupted())
	assert.Contains(t, joiner.Panic(joiner.Join), "cannot Join itself")
}

func TestBadArgumentsAreErrors(t *testing.T) {
	never := func() { t.Error("ran") }
	for want, opt := range map[string]parker.Option{
		"unknown Mode(7)":  parker.WithMode(7),
		"unknown Mode(-1)": parker.WithMode(-1),
		"slack 0s":         parker.WithTimerSlack(0),
		"slack -1ns":       parker.WithTimerSlack(-1),
		"Option is nil":    nil,
	} {
		th, err := parker.Start(never, opt)
		assert.Nil(t, th)
		assert.ErrorContains(t, err, want)
		assert.ErrorContains(t, parker.Run(never, opt), want)
	}
	_, err := parker.Start(nil)
	assert.ErrorContains(t, err, "function is nil")
	assert.ErrorContains(t, parker.Run(nil), "function is nil")
	assert.Panics(t, func() { parker.SetMaxThreads(-1) })
}

func TestThreadLimit(t *testing.T) {
	previous := parker.SetMaxThreads(2)
	defer parker.SetMaxThreads(previous)
	assert.Equal(t, 8000, previous)

	first, _ := actor.Bound(t), actor.Bound(t)
	never := func() { t.Error("ran") }
	_, err := parker.Start(never)
	assert.ErrorIs(t, err, parker.ErrTooManyThreads)
	assert.ErrorIs(t, parker.Run(never), parker.ErrTooManyThreads)
	assert.NoError(t, actor.Get(first, func() error { return parker.Run(func() {}) }), "a nested Run takes no place")

	first.Exit()
	for range 100 { // the place is back by the time Join returns
		th, err := parker.Start(func() {})
		require.NoError(t, err)
		th.Join()
	}
}

func TestNestedRunJustCalls(t *testing.T) {
	require.NoError(t, parker.Run(func() {
		outer := parker.Current()
		require.NoError(t, parker.Run(func() { assert.Same(t, outer, parker.Current()) }, parker.WithName("inner")))
		assert.Same(t, outer, parker.Current())
		assert.Equal(t, "outer", outer.Name())
	}, parker.WithName("outer")))
	assert.Nil(t, parker.Current())
}

// leaveDirty runs a thread that ends with a permit, a flag and a blocker.
func leaveDirty(th **parker.Thread, exit func()) func() {
	return func() {
		*th = parker.Current()
		(*th).Interrupt()
		parker.SetCurrentBlocker("stale")
		exit()
	}
}

// inheritsNothing checks the next user of the calling OS thread.
func inheritsNothing(previous *parker.Thread) (err error) {
	if previous.State() != parker.Terminated || parker.Current() != nil {
		return errors.New("the previous thread has not ended")
	}
	return errors.Join(parker.Run(func() {
		self := parker.Current()
		if self.ID() == previous.ID() || self.Blocker() != nil || parker.ParkUntil(nil, time.Time{}) != parker.TimedOut {
			err = errors.New("the next thread inherited something")
		}
	}), err)
}

var errOnMainThread = errors.New("not run")

func init() { // runs on the main thread, where key destructors never do
	var th *parker.Thread
	errOnMainThread = errors.Join(parker.Run(leaveDirty(&th, func() {})), inheritsNothing(th))
}

func TestRunOnTheMainThread(t *testing.T) { assert.NoError(t, errOnMainThread) }

func TestEveryWayOutEndsTheThread(t *testing.T) {
	for name, exit := range map[string]func(){"return": func() {}, "panic": func() { panic("out") }, "Goexit": runtime.Goexit} {
		done := make(chan error)
		go func() {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			var th *parker.Thread
			defer func() {
				assert.Equal(t, name == "panic", recover() != nil)
				done <- inheritsNothing(th)
			}()
			assert.NoError(t, parker.Run(leaveDirty(&th, exit)))
		}()
		assert.NoError(t, testkit.Receive(name, done), name)
	}
	th, err := parker.Start(runtime.Goexit)
	require.NoError(t, err)
	testkit.Receive("Goexit to end the thread", th.Done())
	assert.Empty(t, parker.Threads())
}

// slowToPrint gives a joiner time to exit between the unwinding of a panic and its report.
type slowToPrint struct{}

func (slowToPrint) Error() string {
	time.Sleep(20 * time.Millisecond)
	return "from the thread"
}

func TestPanicInStartEndsTheProgram(t *testing.T) {
	if testkit.IsChild(t) {
		th, err := parker.Start(func() { panic(slowToPrint{}) })
		require.NoError(t, err)
		th.Join()
		os.Exit(0)
	}
	out, err := testkit.Child(t, nil).CombinedOutput()
	assert.Error(t, err)
	assert.Contains(t, string(out), "panic: from the thread")
}

// Plain goroutines share OS threads with goroutines that keep binding and unbinding.
func TestPlainGoroutineNeverPassesForBound(t *testing.T) {
	var stop atomic.Bool
	var plain sync.WaitGroup
	for range 3 {
		plain.Go(func() {
			for !stop.Load() {
				for range 100 {
					if parker.Current() != nil {
						t.Error("a plain goroutine has a thread")
					}
				}
				runtime.Gosched()
			}
		})
	}
	for range 500 {
		require.NoError(t, parker.Run(func() { assert.NotNil(t, parker.Current()) }))
		runtime.Gosched()
	}
	stop.Store(true)
	plain.Wait()
}

func TestProgressWithOneP(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		a := actor.Bound(t, mode)
		for range 10 {
			assert.Equal(t, parker.Unparked, actor.Get(a, func() parker.Reason {
				go parker.Unpark(a.Thread) // needs the P that the park is about to keep
				return definite(func() parker.Reason { return parker.Park(nil) })
			}))
		}
	})
}

func TestUnmatchedUnlockOSThreadLeavesNoImpostor(t *testing.T) {
	testkit.InChild(t, func() {
		var th *parker.Thread
		var others sync.WaitGroup
		assert.PanicsWithValue(t, "parker: a bound goroutine left its OS thread: match each runtime.UnlockOSThread with a LockOSThread of your own", func() {
			_ = parker.Run(func() {
				th = parker.Current()
				runtime.UnlockOSThread()
				for parker.Current() == th { // until a goroutine of ours has taken this thread from us
					taken := make(chan struct{})
					others.Go(func() {
						runtime.LockOSThread()
						close(taken)
						<-th.Done()
						assert.Nil(t, parker.Current())
					})
					<-taken
				}
			})
		})
		assert.Equal(t, parker.Terminated, th.State())
		others.Wait()
	}, "GOMAXPROCS=1")
}
