package parker

import (
	"math"
	"math/big"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/go-parker/parker/internal/testkit"
)

func TestEpochMillisAgainstBigIntegers(t *testing.T) {
	testkit.SeedRapid(t)
	rapid.Check(t, func(t *rapid.T) {
		seconds, nanos := rapid.Int64().Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanos")
		want := new(big.Int).Mul(big.NewInt(seconds), big.NewInt(1e9))
		want.Add(want, big.NewInt(nanos+1e6-1)).Div(want, big.NewInt(1e6))

		got := epochMillis(time.Unix(seconds, nanos))
		switch {
		case want.CmpAbs(big.NewInt(math.MaxInt64-2000)) < 0:
			require.Equal(t, want.Int64(), got)
		case want.Sign() > 0:
			require.Greater(t, got, int64(math.MaxInt64-3000))
		default:
			require.Less(t, got, int64(math.MinInt64+4000))
		}
	})
}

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

// A cancel that has begun must be over before ParkContext returns, or it would hit the next park.
func TestStopCancelWaitsForACancelInFlight(t *testing.T) {
	require.NoError(t, Run(func() {
		self := Current()
		self.canceling.Add(1)
		self.stopCancel(func() bool {
			go func() {
				testkit.WaitFor("stopCancel to wait", func() bool { return testkit.GoroutinesIn("sync.(*WaitGroup).Wait") > 0 })
				self.record.Words.Interrupted.Store(1) // a mark that it ran
				self.cancelPark()
			}()
			return false
		})
		require.True(t, ClearInterrupt())
		require.Equal(t, TimedOut, ParkNanos(nil, 1))
	}))
}
