package permit

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// The rules of a permit are tested by the contract suite of package parker, through package native.

// The limit ends a wait, and a Give gets in before the waiter has withdrawn.
func TestGiveThatBeatsALimitIsReportedOnce(t *testing.T) {
	var p Permit
	a := &alarm{wake: make(chan struct{}, 1)}
	p.alarm = a
	p.state.Store(onAlarm)
	p.Give()
	assert.True(t, p.withdraw())
	assert.Empty(t, a.wake)
	assert.False(t, p.TryTake())
}

// A Give lands after the waiter has claimed the right to sleep, and before it has said where.
func TestGiveToAWaiterThatIsPreparing(t *testing.T) {
	var p Permit
	p.cond.L = (*announcer)(&p)
	assert.True(t, p.prepare())
	p.Give()
	p.cond.Wait()
	assert.EqualValues(t, preparing|given, p.state.Load())
}
