//go:build linux

package parker_test

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
)

func timerSlack(t *testing.T) int {
	slack, err := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0)
	assert.NoError(t, err)
	return slack
}

func TestTimerSlackIsSetAndPutBack(t *testing.T) {
	a := actor.Bound(t, parker.WithTimerSlack(1234))
	assert.Equal(t, 1234, actor.Get(a, func() int { return timerSlack(t) }))

	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := timerSlack(t)
	assert.Panics(t, func() {
		_ = parker.Run(func() {
			assert.Equal(t, 1, timerSlack(t))
			panic("out")
		}, parker.WithTimerSlack(1))
	})
	assert.Equal(t, before, timerSlack(t))
}

// The kernel counts every time a thread gets a CPU, so a parked thread's count stands still.
func TestParkedThreadUsesNoCPU(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		a := actor.Bound(t, mode)
		path := fmt.Sprintf("/proc/self/task/%d/status", actor.Get(a, unix.Gettid))
		switchesWhileAsleep := func() string {
			status, err := os.ReadFile(path)
			require.NoError(t, err)
			if !strings.Contains(string(status), "(sleeping)") {
				return ""
			}
			_, switches, _ := strings.Cut(string(status), "voluntary_ctxt_switches")
			return switches
		}
		for name, park := range longParks(t, boundPermit{}) {
			call := actor.Begin(a, park)
			sleep := a.AwaitSleep()
			testkit.WaitFor(name+" to leave the CPU alone", func() bool {
				before := switchesWhileAsleep()
				time.Sleep(5 * time.Millisecond) // the span that is observed, not a wait for a state
				return before != "" && before == switchesWhileAsleep()
			})
			assert.Equal(t, sleep, a.AwaitSleep())
			parker.Unpark(a.Thread)
			call.Wait()
		}
	})
}

// If a signal restarted the timer, this park would never end, since signals come until it does.
func TestSignalsNeitherRestartTheTimerNorMakeAPermit(t *testing.T) {
	if pprof.StartCPUProfile(io.Discard) == nil {
		defer pprof.StopCPUProfile()
	}
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		const timeout = 60 * time.Millisecond
		a := actor.Bound(t, mode)
		tid := actor.Get(a, unix.Gettid)
		call := a.Go(func() {
			start := time.Now()
			assert.Equal(t, parker.TimedOut, definite(func() parker.Reason { return parker.ParkNanos(nil, timeout-time.Since(start)) }))
			assert.GreaterOrEqual(t, time.Since(start), timeout)
		})
		testkit.WaitFor("the park to time out", func() bool {
			assert.NoError(t, unix.Tgkill(os.Getpid(), tid, unix.SIGURG))
			assert.NoError(t, unix.Tgkill(os.Getpid(), tid, unix.SIGPROF))
			runtime.GC()
			return call.Ended()
		})
		assert.False(t, a.HasPermit())
	})
}

// pollHits counts the parks that end while polling, over rounds in which a waker that is watching
// unparks as soon as the park has begun.
func pollHits(t *testing.T, mode parker.Mode, enough func(rounds, hits int64) bool) int64 {
	var hits atomic.Int64
	observer := func(e thread.ParkEvent) {
		if e.Branch == thread.PollHit {
			hits.Add(1)
		}
	}
	thread.Observer.Store(&observer)
	defer thread.Observer.Store(nil)
	a := actor.Bound(t, parker.WithMode(mode))
	var begun atomic.Int64
	var stop atomic.Bool
	call := a.Go(func() {
		for !stop.Load() {
			begun.Add(1)
			definite(func() parker.Reason { return parker.Park(nil) })
		}
	})
	giveUp := time.Now().Add(testkit.Patience)
	for round := int64(0); !enough(round, hits.Load()) && time.Now().Before(giveUp); {
		if begun.Load() > round {
			round++
			parker.Unpark(a.Thread)
		} else if runtime.GOMAXPROCS(0) == 1 {
			runtime.Gosched()
		}
	}
	stop.Store(true)
	parker.Unpark(a.Thread)
	call.Wait()
	return hits.Load()
}

func TestOnlyAdaptivePolls(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2)) // the waker runs while the poller keeps its P
	assert.Positive(t, pollHits(t, parker.Adaptive, func(_, hits int64) bool { return hits > 0 }))
	assert.Zero(t, pollHits(t, parker.Exact, func(rounds, _ int64) bool { return rounds == 200 }))
}

// A new process has few threads, so the main one is often the next that is free.
func TestStartEndsItsOSThreadAndNeverTakesTheMainOne(t *testing.T) {
	testkit.InChild(t, func() {
		for range 50 {
			a := actor.Bound(t)
			tid := actor.Get(a, unix.Gettid)
			require.NotEqual(t, os.Getpid(), tid)
			assert.EqualValues(t, tid, (*thread.Record)(a.Thread).Identity().KernelID)
			a.Exit()
			testkit.WaitFor("the OS thread to end", func() bool { return unix.Tgkill(os.Getpid(), tid, 0) != nil })
		}
	})
}

func TestStartNamesItsOSThread(t *testing.T) {
	for name, shown := range map[string]string{
		"worker":               "worker",
		"a name that is long":  "a name that is ",
		"fourteen bytesé":      "fourteen bytes",
		"two\nlines\x00 \xff.": "two?lines? \uFFFD.",
	} {
		a := actor.Bound(t, parker.WithName(name))
		comm, err := os.ReadFile(fmt.Sprintf("/proc/self/task/%d/comm", actor.Get(a, unix.Gettid)))
		require.NoError(t, err)
		assert.Equal(t, shown+"\n", string(comm))
	}
}

// Callers keep the house full and retry when refused, while others list the threads. The runtime ends
// the child if it ever has more OS threads than the limit allows.
func TestChurnStaysWithinTheThreadLimit(t *testing.T) {
	testkit.InChild(t, func() {
		limit, lives := 300, int64(10_000)
		if testing.Short() {
			limit, lives = 100, 1000
		}
		parker.SetMaxThreads(limit)
		debug.SetMaxThreads(limit + limit/10 + pprof.Lookup("threadcreate").Count() + 8)
		var lived, refused atomic.Int64
		live := func() { time.Sleep(2 * time.Millisecond); lived.Add(1) }
		goOn := func() bool { return lived.Load() < lives || refused.Load() == 0 }
		var callers sync.WaitGroup
		for caller := range 4 * limit {
			callers.Go(func() {
				for goOn() {
					var err error
					switch {
					case caller%20 == 0:
						parker.Threads()
						runtime.Gosched()
					case caller%4 == 1:
						_, err = parker.Start(live)
					default:
						err = parker.Run(live)
					}
					if err != nil {
						assert.ErrorIs(t, err, parker.ErrTooManyThreads)
						refused.Add(1)
						time.Sleep(2 * time.Millisecond)
					}
				}
			})
		}
		callers.Wait()
	}, "GOMAXPROCS=2")
}
