package native

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// The time runs out, and an unpark gets in before the park has withdrawn.
func TestUnparkThatBeatsATimeoutIsReportedOnce(t *testing.T) {
	var p Parker
	wake := p.announce()
	p.Unpark()
	assert.Equal(t, Unparked, p.giveUp(wake, TimedOut))
	assert.Equal(t, TimedOut, p.ParkNanos(1))
}
