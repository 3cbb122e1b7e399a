//go:build linux

package examples_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest/manual"
)

func TestExamplesPrintWhatTheyShould(t *testing.T) {
	manual.Sources(t)
	for name, run := range map[string]struct{ example, commands string }{
		"workerpool": {"workerpool", "go run ./examples/workerpool"},
		"ticker":     {"ticker", "go run ./examples/ticker"},
		"tone":       {"tone", "go run ./examples/tone"},
		"c-archive":  {"cmain", manual.Block(t, "c-archive")},
		"c-shared":   {"cmain", manual.Block(t, "c-shared")},
		"plainc":     {"plainc", manual.Block(t, "plainc")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cmd := manual.Shell(t, testkit.Root(), run.commands, "OUT="+t.TempDir())
			var diagnostics strings.Builder
			cmd.Stderr = &diagnostics
			got, err := cmd.Output()
			assert.NoError(t, err, diagnostics.String())
			assert.Equal(t, manual.OutputOf(t, run.example), string(got))
		})
	}
}

func TestLocaleThatIsNotInstalled(t *testing.T) {
	out, err := manual.Shell(t, testkit.Root(), "go run ./examples/locale xx_%s").CombinedOutput()
	assert.Error(t, err)
	assert.Contains(t, string(out), `cannot load the locale "xx_%s": "locale -a" lists`)
}
