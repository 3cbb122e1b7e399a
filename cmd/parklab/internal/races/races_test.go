package races

import (
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryTraceHasItsWords(t *testing.T) {
	files, err := fs.Glob(traceFiles, "traces/*")
	require.NoError(t, err)
	var described []string
	for _, race := range All() {
		described = append(described, "traces/"+race.Name+".tsv")
	}
	assert.ElementsMatch(t, files, described)
}

func TestOnlyASeededBugLosesTheWakeUp(t *testing.T) {
	for _, race := range All() {
		lost := slices.ContainsFunc(race.trace().steps, func(step []string) bool { return strings.Contains(step[1], "wake-up lost") })
		assert.Equal(t, race.Bug, lost, race.Name)
	}
}
