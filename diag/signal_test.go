package diag_test

import (
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/internal/testkit"
)

// A chute hands over each write, and then fails it.
type chute chan string

func (c chute) Write(text []byte) (int, error) {
	c <- string(text)
	return 0, io.ErrClosedPipe
}

func TestDumpOnSignalAndCarryOn(t *testing.T) {
	if !testkit.IsChild(t) {
		out, err := testkit.Child(t, nil).CombinedOutput()
		assert.Error(t, err)
		_, afterStop, stopped := strings.Cut(string(out), "carried on, and stopped\n")
		require.True(t, stopped, "%s", out)
		assert.Contains(t, afterStop, "SIGQUIT: quit", "the signal has its usual effect again")
		return
	}
	named(t, "stuck")
	dumps := make(chute)
	var stop func()
	synctest.Test(t, func(*testing.T) { stop = must(diag.DumpOnSignal(syscall.SIGQUIT, dumps)) }) // which it outlives
	for range 3 {
		require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGQUIT))
		require.Contains(t, testkit.Receive("a dump", dumps), "Full thread dump (parker):\n\n\"stuck\" #")
	}
	stop()
	stop()
	must(os.Stdout.WriteString("carried on, and stopped\n"))
	require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGQUIT))
	testkit.Receive("the end of the process", dumps)
}

func TestDumpOnSignalRefusesWhatCannotWork(t *testing.T) {
	for sig, want := range map[os.Signal]string{
		nil: "not a signal", syscall.Signal(0): "not a signal", syscall.Signal(65): "not a signal",
		os.Kill: "cannot be caught", syscall.SIGSTOP: "cannot be caught", syscall.SIGURG: "runtime", syscall.SIGPROF: "runtime",
	} {
		_, err := diag.DumpOnSignal(sig, io.Discard)
		assert.ErrorContains(t, err, want)
	}
	_, err := diag.DumpOnSignal(syscall.SIGUSR1, nil)
	assert.ErrorContains(t, err, "writer is nil")
}
