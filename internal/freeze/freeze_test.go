package freeze

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
)

func awaitExpiry() { testkit.WaitFor("the cover to expire", func() bool { return !covered.Load() }) }

func TestEachCallAfterAnExpirySetsBothTimers(t *testing.T) {
	for range 2 {
		renewals, begun := Renewals.Load(), time.Now()
		Bound()
		assert.Equal(t, renewals+1, Renewals.Load())
		assert.True(t, covered.Load() || time.Since(begun) >= period)
		assert.True(t, timers().backstop.Stop() || time.Since(begun) >= 2*period, "the backstop is pending")
		awaitExpiry()
		assert.False(t, timers().expiry.Stop(), "an idle program is not woken again")
	}
}

func TestCallsShareTheTimers(t *testing.T) {
	renewals, begun := Renewals.Load(), time.Now()
	for range 1000 {
		Bound()
	}
	assert.LessOrEqual(t, Renewals.Load()-renewals, 1+uint64(time.Since(begun)/period))
	awaitExpiry()
}

func TestACallInABubbleSetsTheTimersOnTheRealClock(t *testing.T) {
	renewals := Renewals.Load()
	synctest.Test(t, func(*testing.T) { Bound() })
	assert.Equal(t, renewals+1, Renewals.Load())
	awaitExpiry()
}
