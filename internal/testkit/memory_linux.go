package testkit

import (
	"fmt"
	"os"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/require"
)

// ProcessBytes returns the size of the address space and of its resident part, so it counts C's memory too.
func ProcessBytes(t testing.TB) (mapped, resident int64) {
	debug.FreeOSMemory()
	pages, err := os.ReadFile("/proc/self/statm")
	require.NoError(t, err)
	_, err = fmt.Sscan(string(pages), &mapped, &resident)
	require.NoError(t, err)
	return mapped * int64(os.Getpagesize()), resident * int64(os.Getpagesize())
}
