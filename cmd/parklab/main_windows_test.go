package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWindowsSaysThatTheJVMIsLeftOut(t *testing.T) {
	_, out := parklab(t, "")
	assert.Contains(t, out, "Playing beside a JVM is left out")
	code, out := parklab(t, "", "-jvm", "unpark-self")
	assert.Equal(t, exitError, code)
	assert.Contains(t, out, "needs Linux")
}

func TestWildcardsAreExpanded(t *testing.T) {
	code, out := parklab(t, "", "-quiet", `scenarios\sleep-i*.park`)
	assert.Zero(t, code)
	assert.Contains(t, out, "Scenarios played: 2.")
}
