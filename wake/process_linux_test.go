package wake_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/internal/freeze"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

func entries(t *testing.T, dir string) (names []string) {
	all, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, entry := range all {
		names = append(names, entry.Name())
	}
	return names
}

// descriptors maps each open descriptor to what it is.
func descriptors(t *testing.T) map[string]string {
	open := map[string]string{}
	for _, fd := range entries(t, "/proc/self/fd") {
		if file, err := os.Readlink(filepath.Join("/proc/self/fd", fd)); err == nil { // not the listing's own
			open[fd] = file
		}
	}
	return open
}

func TestImportingStartsNothingAndTheBellIsKeptFromChildren(t *testing.T) {
	inChild(t, func() {
		assert.Zero(t, wake.SlotsUsed())
		assert.False(t, wake.Dispatching())
		time.Sleep(time.Nanosecond) // the runtime opens its own descriptors for the first timer
		before := descriptors(t)
		newEvent(t).Close()
		bell := descriptors(t)
		maps.DeleteFunc(bell, func(fd, _ string) bool { return before[fd] != "" })
		require.Len(t, bell, map[bool]int{false: 1, true: 2}[wake.UsesPipe])

		for range 10 {
			e := newEvent(t)
			e.C()
			awaitSleep()
			e.Close()
			awaitNoDispatcher()
		}
		assert.Len(t, descriptors(t), len(before)+len(bell))
		assert.Subset(t, descriptors(t), bell, "its number is never free for another file")
		inherited := testkit.Output(t, testkit.Command(t, "ls", "-l", "/proc/self/fd"))
		for _, file := range bell {
			assert.NotContains(t, inherited, file)
		}
	})
}

func TestNoDescriptorIsAnErrorAndNotForEver(t *testing.T) {
	inChild(t, func() {
		var limit unix.Rlimit
		require.NoError(t, unix.Getrlimit(unix.RLIMIT_NOFILE, &limit))
		time.Sleep(time.Nanosecond) // the runtime opens its own descriptors for the first timer
		require.NoError(t, unix.Setrlimit(unix.RLIMIT_NOFILE, &unix.Rlimit{Max: limit.Max}))
		_, err := wake.NewEvent()
		require.NoError(t, unix.Setrlimit(unix.RLIMIT_NOFILE, &limit))
		assert.ErrorIs(t, err, unix.EMFILE)

		e := newEvent(t)
		woken := e.C()
		awaitSleep()
		require.True(t, producer.Notify(e.Token()).Make())
		testkit.Receive("the waiter", woken)
	})
}

func TestTheBellLeavesTheStandardDescriptorsToADaemon(t *testing.T) {
	inChild(t, func() {
		var err error
		time.Sleep(time.Nanosecond) // the runtime opens its own descriptors for the first timer
		var saved [3]int
		for fd := range saved {
			saved[fd], err = unix.Dup(fd)
			require.NoError(t, err)
		}
		for fd := range saved {
			err = errors.Join(err, unix.Close(fd))
		}
		e := newEvent(t)
		open := descriptors(t)
		for fd := range saved {
			err = errors.Join(err, unix.Dup3(saved[fd], fd, 0))
		}
		require.NoError(t, err)
		for _, fd := range []string{"0", "1", "2"} {
			assert.NotContains(t, open, fd)
		}
		assert.NotContains(t, testkit.Output(t, testkit.Command(t, "ls", "-l", "/proc/self/fd")), open[fmt.Sprint(wake.Bell())])

		woken := e.C()
		awaitSleep()
		require.True(t, producer.Notify(e.Token()).Make())
		testkit.Receive("the waiter", woken)
	})
}

func TestAStolenBellIsLoud(t *testing.T) {
	if testkit.IsChild(t) {
		e := newEvent(t)
		require.NoError(t, unix.Close(wake.Bell()))
		testkit.Receive("the panic", e.C())
	}
	out, err := testkit.Child(t, nil).CombinedOutput()
	assert.Error(t, err)
	assert.Contains(t, string(out), "some code has closed a descriptor that it does not own")
}

func TestTheDispatchersSleepCannotFreezeTheProgram(t *testing.T) {
	inChild(t, func() {
		e := newEvent(t)
		assert.Zero(t, freeze.Renewals.Load())
		e.C()
		awaitSleep()
		assert.NotZero(t, freeze.Renewals.Load())
	})
}

func TestTheDispatcherOutlivesSignals(t *testing.T) {
	inChild(t, func() {
		e := newEvent(t)
		woken := e.C()
		awaitSleep()
		producer.StopRestartingAfter(unix.SIGURG)
		for sleeps := wake.Sleeps(); wake.Sleeps() < sleeps+10; awaitSleep() {
			for _, task := range entries(t, "/proc/self/task") {
				var tid int
				_, err := fmt.Sscan(task, &tid)
				require.NoError(t, err)
				_ = unix.Tgkill(os.Getpid(), tid, unix.SIGURG) // it may have ended
			}
		}
		assert.False(t, isReady(woken))
		require.True(t, producer.Notify(e.Token()).Make())
		testkit.Receive("the waiter", woken)
	})
}

func TestWaitersCostNoThreadNoCPUAndLeaveNoGoroutine(t *testing.T) {
	inChild(t, func() {
		runtime.GC()
		threads, others := len(entries(t, "/proc/self/task")), goleak.IgnoreCurrent()
		count := 100_000
		if testing.Short() {
			count = 2000
		}
		var all sync.WaitGroup
		var completions []*wake.Completion
		var calls []producer.Call
		for i := range int64(count) {
			c := newCompletion(t)
			completions, calls = append(completions, c), append(calls, producer.Complete(c.Token(), i))
			all.Go(func() {
				if result, err := c.Wait(background); result != i || err != nil {
					t.Errorf("waiter %d: %d, %v", i, result, err)
				}
			})
		}
		for _, c := range completions {
			testkit.WaitFor("a waiter", c.HasSleeper)
		}
		// The runtime may add one for each P and the network poller, at a time of its choosing.
		assert.LessOrEqual(t, len(entries(t, "/proc/self/task")), threads+1+runtime.GOMAXPROCS(0)+1)

		testkit.WaitFor("the dispatcher to stay asleep", func() bool {
			sleeps := wake.Sleeps()
			time.Sleep(50 * time.Millisecond)
			return wake.Asleep() && wake.Sleeps() == sleeps
		})

		slices.Reverse(calls)
		require.Equal(t, count, producer.OnThread(calls...))
		testkit.Receive("the waiters", start(func() bool { all.Wait(); return true }))
		awaitNoDispatcher()
		goleak.VerifyNone(t, others)
	}, "GOMAXPROCS=2")
}

func TestTheRootPackageIsNotImported(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	imports := strings.Fields(testkit.Output(t, testkit.Command(t, "go", "list", "-deps", ".")))
	assert.Contains(t, imports, "github.com/go-parker/parker/wake")
	assert.NotContains(t, imports, "github.com/go-parker/parker")
}
