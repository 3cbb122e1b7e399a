//go:build linux

package examples_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest/manual"
)

func TestExamplesPrintWhatTheManualSays(t *testing.T) {
	manual.Sources(t)
	for commands, output := range map[string]string{
		"workerpool": "run output",
		"c-archive":  "cmain output",
		"c-shared":   "cmain output",
		"plainc":     "plainc output",
	} {
		t.Run(commands, func(t *testing.T) {
			t.Parallel()
			cmd := manual.Shell(t, testkit.Root(), manual.Block(t, commands), "OUT="+t.TempDir())
			var diagnostics strings.Builder
			cmd.Stderr = &diagnostics
			got, err := cmd.Output()
			assert.NoError(t, err, diagnostics.String())
			assert.Equal(t, manual.Block(t, output), string(got))
		})
	}
}

func TestLocaleThatIsNotInstalled(t *testing.T) {
	out, err := manual.Shell(t, testkit.Root(), "go run ./examples/locale xx_%s").CombinedOutput()
	assert.Error(t, err)
	assert.Contains(t, string(out), `cannot load the locale "xx_%s": "locale -a" lists`)
}
