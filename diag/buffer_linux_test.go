package diag

import (
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
)

// writableBytes is the private memory that the process has mapped.
func writableBytes(t *testing.T) uint64 {
	status, err := os.ReadFile("/proc/self/status")
	require.NoError(t, err)
	kilobytes, err := strconv.ParseUint(string(regexp.MustCompile(`VmData:\s*(\d+)`).FindSubmatch(status)[1]), 10, 64)
	require.NoError(t, err)
	return kilobytes << 10
}

func TestBuffersAreGivenBack(t *testing.T) {
	crowd(t, 100, 80) // which outgrows the first buffer
	// The runtime maps memory too, but not during every try.
	testkit.WaitFor("a dump that leaves nothing mapped", func() bool {
		before := writableBytes(t)
		eachGoroutine(maxTraceback, func(*goroutine) {})
		return writableBytes(t) <= before
	})
}
