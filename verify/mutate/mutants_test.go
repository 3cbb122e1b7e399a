package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
)

// The whole run takes minutes. This keeps the list in step with the code meanwhile.
func TestEveryMutantStillApplies(t *testing.T) {
	for _, m := range mutants {
		original, broken, err := m.apply(testkit.Root())
		if assert.NoError(t, err) {
			assert.NotEqual(t, original, broken, m.name)
		}
	}
}
