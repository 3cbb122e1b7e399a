package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/cmd/parklab/internal/races"
	"github.com/go-parker/parker/internal/testkit"
)

func TestListsTheRaces(t *testing.T) {
	code, out := parklab(t, "", "-race")
	require.Zero(t, code)
	for _, race := range races.All() {
		assert.Contains(t, out, "\n"+race.Name+" "+race.Summary+"\n")
	}
}

func TestARaceEndsInItsVerdict(t *testing.T) {
	for name, want := range map[string]string{"late-signal": "\nNo wake-up is lost: ", "No-Recheck": "\nThe wake-up is lost: "} {
		code, out := parklab(t, "", "-race", name)
		assert.Zero(t, code)
		assert.Contains(t, out, want)
	}
}

func TestTheManualShowsTheCurrentTrace(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join(testkit.Root(), "docs", "hotspot.md"))
	require.NoError(t, err)
	_, out := parklab(t, "", "-race", "recheck-hit")
	assert.Contains(t, singleSpaced(strings.ReplaceAll(string(manual), "\r\n", "\n")), "```text\n"+out+"```")
}

func TestRaceRefusals(t *testing.T) {
	for args, want := range map[string]string{
		"-race late-singal":      `the nearest is "late-signal"`,
		"-race xyz":              `"parklab -race" lists them`,
		"-race -jvm late-signal": "plays nothing",
		"late-signal":            `"parklab -race late-signal" shows`,
	} {
		code, out := parklab(t, "", strings.Fields(args)...)
		assert.Equal(t, exitError, code, args)
		assert.Contains(t, out, want)
	}
}
