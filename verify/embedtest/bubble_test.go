package embedtest_test

import (
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest"
)

// A test in a bubble is the first to hear of a C thread, which ends after the bubble has.
func TestCThreadFirstSeenInABubble(t *testing.T) {
	testkit.InChild(t, func() {
		for _, way := range []string{"Threads", "FromC", "Snapshot"} {
			c := embedtest.Spawn()
			pointer, err := c.Attach(way)
			require.NoError(t, err)
			synctest.Test(t, func(t *testing.T) {
				switch way {
				case "Threads":
					require.Len(t, parker.Threads(), 1)
				case "FromC":
					require.Equal(t, way, parker.FromC(pointer).Name())
				default:
					require.Len(t, diag.Snapshot().Threads, 1)
				}
			})
			done := parker.FromC(pointer).Done()
			c.End()
			testkit.Receive("Done", done)
		}
	})
}
