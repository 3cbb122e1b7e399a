package permit

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// The rules of a permit are tested by the contract suite of package parker, through package native.

// The limit ends a wait, and a Give gets in before the waiter has withdrawn.
func TestGiveThatBeatsALimitIsReportedOnce(t *testing.T) {
	var p Permit
	p.wake = make(chan struct{}, 1)
	p.state.Store(onChannel)
	p.Give()
	assert.True(t, p.withdraw())
	assert.Empty(t, p.wake)
	assert.False(t, p.TryTake())
}

// A Give lands after the waiter's last look, and before it has said where it sleeps.
func TestTakeFindsAPermitOnItsWayToSleep(t *testing.T) {
	var p Permit
	p.Give()
	p.Take()
	assert.Zero(t, p.state.Load())
}
