//go:build unix

package diag_test

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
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
	synctest.Test(t, func(*testing.T) { stop() })
	stop()
	must(os.Stdout.WriteString("carried on, and stopped\n"))
	require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGQUIT))
	testkit.Receive("the end of the process", dumps)
}

func TestDumpOnSignalRefusesWhatCannotWork(t *testing.T) {
	refusals := map[os.Signal]string{
		nil: "not a signal", syscall.Signal(0): "not a signal", syscall.Signal(-1): "not a signal", syscall.Signal(65): "not a signal",
		os.Kill: "SIGKILL cannot be caught", syscall.SIGSTOP: "SIGSTOP cannot be caught",
		syscall.SIGURG: "SIGURG is used by Go", syscall.SIGPROF: "SIGPROF is used by Go",
		syscall.SIGSEGV: "SIGSEGV reports a fault", syscall.SIGTRAP: "SIGTRAP reports a fault", syscall.SIGSYS: "SIGSYS reports a fault",
		syscall.SIGTSTP: "SIGTSTP is for job", syscall.SIGTTIN: "SIGTTIN is for job", syscall.SIGTTOU: "SIGTTOU is for job",
		syscall.SIGPIPE: "SIGPIPE is raised by a write", syscall.SIGXFSZ: "SIGXFSZ is raised by a write",
	}
	for number := syscall.Signal(32); number <= 34; number++ {
		refusals[number] = "use another"
		if runtime.GOOS == "linux" {
			refusals[number] = fmt.Sprintf("signal %d is left to the C library", number)
		}
	}
	for sig, want := range refusals {
		_, err := diag.DumpOnSignal(sig, io.Discard)
		assert.ErrorContains(t, err, want)
	}
	_, err := diag.DumpOnSignal(syscall.SIGUSR1, nil)
	assert.ErrorContains(t, err, "writer is nil")
}

func TestEverySignalThatIsAcceptedBringsADump(t *testing.T) {
	testkit.InChild(t, func() {
		last := syscall.Signal(70)
		if os.Getenv("PARKER_TEST_EXEC") != "" {
			last = 34 // an emulator keeps some real-time signals for itself
		}
		accepted := 0
		for sig := range last + 1 {
			dumps := make(chute)
			if stop, err := diag.DumpOnSignal(sig, dumps); err == nil {
				require.NoError(t, syscall.Kill(os.Getpid(), sig))
				require.Contains(t, testkit.Receive(fmt.Sprint("a dump on ", sig), dumps), "Full thread dump")
				stop()
				accepted++
			}
		}
		assert.GreaterOrEqual(t, accepted, 14)
	})
}

func TestSignalThatWasIgnoredStaysHarmlessAfterStop(t *testing.T) {
	testkit.InChild(t, func() {
		signal.Ignore(syscall.SIGHUP, syscall.SIGTERM)
		must(diag.DumpOnSignal(syscall.SIGHUP, io.Discard))()
		must(diag.DumpOnSignal(syscall.SIGTERM, io.Discard))()
		// Another process sends them, and they have had their effect by the time that it has been waited for.
		testkit.Output(t, testkit.Command(t, "sh", "-c", fmt.Sprintf("kill -HUP %d; kill -TERM %[1]d", os.Getpid())))

		own := make(chan os.Signal, 1)
		signal.Ignore(syscall.SIGQUIT)
		stop := must(diag.DumpOnSignal(syscall.SIGQUIT, io.Discard))
		signal.Notify(own, syscall.SIGQUIT)
		stop()
		require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGQUIT))
		testkit.Receive("the program's own notice", own)
	})
}

// A witness wraps a writer, and hands over the outcome of each write.
type witness struct {
	io.Writer
	outcomes chan error
}

func (w witness) Write(text []byte) (int, error) {
	n, err := w.Writer.Write(text)
	w.outcomes <- err
	return n, err
}

// withDeadStderr runs the test in a child whose standard error has no reader.
func withDeadStderr(t *testing.T) (stdout string, err error) {
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	require.NoError(t, reader.Close())
	defer func() { assert.NoError(t, writer.Close()) }()
	child := testkit.Child(t, nil)
	child.Stderr = writer
	out, err := child.Output()
	return string(out), err
}

func dumpInEveryWayToDeadStderr(t *testing.T) {
	wrapped := witness{os.Stderr, make(chan error)}
	stop := must(diag.DumpOnSignal(syscall.SIGQUIT, wrapped))
	defer stop()
	for range 2 {
		require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGQUIT))
		require.ErrorIs(t, testkit.Receive("a dump", wrapped.outcomes), syscall.EPIPE)
	}
	stop()
	require.ErrorIs(t, diag.Snapshot().WriteText(os.Stderr), syscall.EPIPE)
	require.ErrorIs(t, record(t, 0, 1).WriteChromeTrace(os.Stderr), syscall.EPIPE)
	synctest.Test(t, func(t *testing.T) { require.ErrorIs(t, diag.Snapshot().WriteJSON(os.Stderr), syscall.EPIPE) })
	fmt.Println("carried on")
}

func TestDumpToADeadStreamOnlyFails(t *testing.T) {
	if testkit.IsChild(t) {
		dumpInEveryWayToDeadStderr(t)
		fmt.Fprintln(os.Stderr, "the program's own write")
		return
	}
	out, err := withDeadStderr(t)
	assert.Contains(t, out, "carried on")
	assert.EqualError(t, err, "signal: broken pipe", "SIGPIPE has its usual effect again")
}

func TestDumpToADeadStreamLeavesSIGPIPEIgnored(t *testing.T) {
	if testkit.IsChild(t) {
		signal.Ignore(syscall.SIGPIPE)
		dumpInEveryWayToDeadStderr(t)
		fmt.Fprintln(os.Stderr, "the program's own write")
		return
	}
	out, err := withDeadStderr(t)
	assert.Contains(t, out, "carried on")
	assert.NoError(t, err)
}
