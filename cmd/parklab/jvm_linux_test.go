package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
)

func needJDK(t *testing.T) {
	if *liveJava == "" {
		t.Skip("needs the flag -java; TestRecordedAnswers stands in")
	}
}

// script returns a command that stands in for java.
func script(t *testing.T, body string) string {
	path := filepath.Join(t.TempDir(), "java")
	require.NoError(t, os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o700))
	return path
}

// The one difference that we have on purpose shows that a real one is found.
func TestLiveJVM(t *testing.T) {
	needJDK(t)
	code, out := parklab(t, "rwlock rw\na: readLock rw\na: lock rw", "-java", *liveJava, "-all", "-quiet", "-")
	assert.Equal(t, exitDifferent, code)
	assert.Contains(t, out, "a cannot upgrade no no ! blocked, WAITING on rwlock rw no !")
	assert.Regexp(t, fmt.Sprintf(`Scenarios played: %d\..* Different from JVM .*: 1\.`, len(builtIns())+1), out)
}

// Java cannot end a deadlocked thread, so a JVM that has collected many is replaced.
func TestAJVMFullOfStrandedThreadsIsReplaced(t *testing.T) {
	starts := filepath.Join(t.TempDir(), "starts")
	java := script(t, fmt.Sprintf(`echo started >> %q; echo @99
while read request rest; do
	if [ "$request" = close ]; then echo @300; else echo @returned,TERMINATED,null,false; fi
done`, starts))
	file := filepath.Join(t.TempDir(), "exit.park")
	require.NoError(t, os.WriteFile(file, []byte("a: exit"), 0o600))
	code, out := parklab(t, "", "-java", java, file, file, file, file)
	assert.Zero(t, code, out)
	assert.Equal(t, "started\nstarted\n", string(must(os.ReadFile(starts))))
}

func TestJavaThatFails(t *testing.T) {
	for java, want := range map[string]string{
		filepath.Join(t.TempDir(), "none"):                            "cannot find Java: install a JDK",
		script(t, "echo no compiler >&2; exit 1"):                     "needs a JDK, 17 or later, and not only a JRE: the JVM ended early\nno compiler",
		script(t, "echo a warning; echo @99; read line"):              "unpark-self: the JVM ended early",
		script(t, "echo @99; while read line; do echo @rubble; done"): `cannot understand the JVM's reply "rubble"`,
	} {
		code, out := parklab(t, "", "-java", java, "unpark-self")
		assert.Equal(t, exitError, code, want)
		assert.Contains(t, out, want)
	}
}

func TestNoJVMOutlivesASignal(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			if testkit.IsChild(t) {
				os.Exit(run(t.Context(), []string{"-java", os.Getenv("PARKLAB_JAVA"), "-random", "1000000"}, nil, os.Stdout, os.Stderr))
			}
			needJDK(t)
			pidFile, scratch := filepath.Join(t.TempDir(), "pid"), t.TempDir()
			java := script(t, fmt.Sprintf(`echo $$ > %q; exec %q "$@"`, pidFile, *liveJava))
			cmd := testkit.Child(t, nil, "PARKLAB_JAVA="+java, "TMPDIR="+scratch)
			stdout := must(cmd.StdoutPipe())
			require.NoError(t, cmd.Start())
			for lines := bufio.NewScanner(stdout); !strings.HasPrefix(lines.Text(), "Same as JVM"); {
				require.True(t, lines.Scan())
			}
			status := filepath.Join("/proc", strings.TrimSpace(string(must(os.ReadFile(pidFile)))), "status")
			require.FileExists(t, status)

			require.NoError(t, cmd.Process.Signal(signal))
			must(io.Copy(io.Discard, stdout))
			require.Error(t, cmd.Wait())
			if signal == syscall.SIGINT {
				assert.Equal(t, exitInterrupted, cmd.ProcessState.ExitCode())
				assert.NoFileExists(t, status)
			}
			testkit.WaitFor("the JVM to end", func() bool {
				text, err := os.ReadFile(status)
				return err != nil || strings.Contains(string(text), "State:\tZ")
			})
			assert.Empty(t, must(os.ReadDir(scratch)))
		})
	}
}
