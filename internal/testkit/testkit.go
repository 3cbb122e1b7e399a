// Package testkit holds what this module's tests share: waiting for a state, and child processes.
package testkit

import (
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Patience is how long a test waits before it calls something a hang. It is no measure of speed.
// Runs that expect hangs shorten it with PARKER_TEST_PATIENCE.
var Patience = func() time.Duration {
	if d, err := time.ParseDuration(os.Getenv("PARKER_TEST_PATIENCE")); err == nil {
		return d
	}
	return time.Minute
}()

// WaitFor polls until done reports true. A hang panics with every goroutine's stack, since threads
// that are stuck would spoil the tests that follow.
func WaitFor(what string, done func() bool) {
	start := time.Now()
	for polls := 0; !done(); polls++ {
		if time.Since(start) > Patience {
			hang(what)
		}
		if polls < 20 {
			runtime.Gosched()
		} else {
			time.Sleep(100 * time.Microsecond)
		}
	}
}

// Receive returns the next value of ch, and treats a hang as WaitFor does.
func Receive[T any](what string, ch <-chan T) T {
	watchdog := time.AfterFunc(Patience, func() { hang(what) })
	defer watchdog.Stop()
	return <-ch
}

func hang(what string) { panic("hang: still waiting for " + what + "\n\n" + allStacks()) }

func allStacks() string {
	stacks := make([]byte, 1<<20)
	return string(stacks[:runtime.Stack(stacks, true)])
}

// GoroutinesIn counts the frames, over all goroutines, whose function name contains the text.
func GoroutinesIn(function string) int { return strings.Count(allStacks(), function) }

// SeedRapid makes rapid's checks repeatable, unless the command line chose a seed.
func SeedRapid(t testing.TB) {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		require.NoError(t, flag.Set("rapid.seed", "1"))
		require.NoError(t, flag.Set("rapid.checks", "2000"))
	}
}

// LiveHeap returns the bytes in use on the Go heap, after a collection.
func LiveHeap() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// CgoCalls counts the cgo calls that the whole process makes during f.
func CgoCalls(f func()) int64 {
	before := runtime.NumCgoCall()
	f()
	return runtime.NumCgoCall() - before
}

// Root returns the directory of this module.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Command returns a command that is killed if it outlives the test or hangs.
func Command(t testing.TB, name string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), 5*Patience)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.WaitDelay = time.Second
	return cmd
}

// Output runs cmd, requires it to succeed, and returns all that it printed.
func Output(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s\n%s", cmd, out)
	return string(out)
}

const childVariable = "PARKER_TEST_CHILD"

// IsChild reports whether this process was started by Child for t.
func IsChild(t testing.TB) bool { return os.Getenv(childVariable) == t.Name() }

// Child returns a command that runs only t, in a new process with env added. The words of wrapper,
// and then the emulator that PARKER_TEST_EXEC names, go before the test binary.
func Child(t testing.TB, wrapper []string, env ...string) *exec.Cmd {
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	words := append(wrapper, strings.Fields(os.Getenv("PARKER_TEST_EXEC"))...)
	words = append(words, os.Args[0], "-test.v", "-test.run="+pattern, "-test.short="+strconv.FormatBool(testing.Short()))
	cmd := Command(t, words[0], words[1:]...)
	cmd.Env = append(append(os.Environ(), childVariable+"="+t.Name()), env...)
	return cmd
}

// InChild runs body in a process of its own: for tests that may crash, or that measure the process.
func InChild(t *testing.T, body func(), env ...string) {
	t.Helper()
	if IsChild(t) {
		body()
		return
	}
	require.Contains(t, Output(t, Child(t, nil, env...)), "--- PASS: "+t.Name())
}

// NeedsExactAllocations leaves a count of allocations to the builds without a sanitizer. Under -race a
// sync.Pool drops one item in four on purpose, and -asan moves variables to the heap.
func NeedsExactAllocations(t *testing.T) {
	build, _ := debug.ReadBuildInfo()
	for _, flag := range []string{"-race", "-asan"} {
		if slices.Contains(build.Settings, debug.BuildSetting{Key: flag, Value: "true"}) {
			t.Skip(flag, "adds allocations of its own")
		}
	}
}
