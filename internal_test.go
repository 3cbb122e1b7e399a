package parker

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
)

func TestRegistryForgetsEndedThreads(t *testing.T) {
	var ids []uint64
	for range 20 {
		require.NoError(t, Run(func() { ids = append(ids, Current().ID()) }))
	}
	testkit.WaitFor("the Parkers to be released", func() bool {
		runtime.GC()
		registry.Lock()
		defer registry.Unlock()
		for _, id := range ids {
			if _, known := registry.known[id]; known {
				return false
			}
		}
		return true
	})
}
