package parker_test

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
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
