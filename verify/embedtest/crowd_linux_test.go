package embedtest_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/sys/unix"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest"
)

func TestCThreadsGrowTheFutexTable(t *testing.T) {
	testkit.InChild(t, func() {
		for range 256 {
			c := embedtest.Spawn()
			defer c.End()
			c.AttachNull()
		}
		slots, err := unix.PrctlRetInt(unix.PR_FUTEX_HASH, unix.PR_FUTEX_HASH_GET_SLOTS, 0, 0, 0)
		assert.True(t, err != nil || slots == 0 || slots >= 1024, "%d slots", slots)
	})
}

// The watcher makes a cgo call each time that it goes back to sleep.
func TestWatcherSleepsThroughTheEndsOfThreadsThatGoDoesNotKnow(t *testing.T) {
	testkit.InChild(t, func() {
		known, _ := attached(t, parker.Exact)
		defer known.End()
		testkit.WaitFor("the watcher to sleep", func() bool {
			return testkit.GoroutinesIn("[syscall]:\ngithub.com/go-parker/parker._Cfunc_parker_binding_await_detach(") == 1
		})
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		const lives = 100
		calls := testkit.CgoCalls(func() {
			for range lives {
				embedtest.Here.AttachNull()
				embedtest.Here.Detach()
			}
		})
		assert.EqualValues(t, 2*lives, calls)
	})
}
