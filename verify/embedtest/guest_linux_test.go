package embedtest_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/verify/embedtest"
)

// The kernel gives a process four slots for each CPU, rounded up to a power of two, and at least 16.
func TestManyThreadsLeaveTheFutexTableAlone(t *testing.T) {
	cpus, err := filepath.Glob("/sys/devices/system/cpu/cpu[0-9]*")
	require.NoError(t, err)
	if _, err := unix.PrctlRetInt(unix.PR_FUTEX_HASH, unix.PR_FUTEX_HASH_GET_SLOTS, 0, 0, 0); err != nil {
		t.Skip("this kernel gives a process no table of its own")
	}
	testkit.InChild(t, func() {
		for range 150 {
			actor.Bound(t)
			c := embedtest.Spawn()
			defer c.End()
			c.AttachNull()
		}
		slots, err := unix.PrctlRetInt(unix.PR_FUTEX_HASH, unix.PR_FUTEX_HASH_GET_SLOTS, 0, 0, 0)
		require.NoError(t, err)
		assert.LessOrEqual(t, slots, max(16, 8*len(cpus)))
	})
}
