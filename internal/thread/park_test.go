package thread

import (
	"math"
	"math/big"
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

		got := EpochMillis(time.Unix(seconds, nanos))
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

type countingBinding struct {
	Binding
	wakes int
}

func (b *countingBinding) WakeSleeper(*Words) { b.wakes++ }

// A cancel that has begun must be over before ParkContext returns, or it would hit the next park.
func TestStopCancelWaitsForACancelInFlight(t *testing.T) {
	calls := new(countingBinding)
	binding = calls
	r := NewRecord(Identity{}, new(Words))
	r.canceling.Lock()
	r.stopCancel(func() bool {
		go func() {
			testkit.WaitFor("stopCancel to wait", func() bool { return testkit.GoroutinesIn("sync.(*Mutex).lockSlow") > 0 })
			r.cancelPark()
		}()
		return false
	})
	require.Equal(t, 1, calls.wakes)
	require.Zero(t, r.words.Canceled.Load())
}
