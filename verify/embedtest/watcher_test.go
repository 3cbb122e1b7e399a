package embedtest_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest"
)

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
