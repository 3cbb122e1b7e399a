package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// onTerminal returns what write shows on a pseudo-terminal of that width.
func onTerminal(t *testing.T, columns uint16, write func(io.Writer)) string {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("needs a pseudo-terminal: ", err)
	}
	defer func() { assert.NoError(t, screen.Close()) }()
	require.NoError(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number := must(unix.IoctlGetUint32(int(screen.Fd()), unix.TIOCGPTN))
	terminal := must(os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0))
	require.NoError(t, unix.IoctlSetWinsize(int(terminal.Fd()), unix.TIOCSWINSZ, &unix.Winsize{Col: columns}))

	shown := make(chan []byte)
	go func() {
		text, _ := io.ReadAll(screen) // ends with EIO, once the terminal is closed
		shown <- text
	}()
	write(terminal)
	require.NoError(t, terminal.Close())
	return strings.ReplaceAll(string(<-shown), "\r\n", "\n")
}

func assertFits(t *testing.T, text string, columns int) {
	for line := range strings.SplitSeq(text, "\n") {
		assert.LessOrEqual(t, utf8.RuneCountInString(line), columns, line)
	}
}

func TestEverythingFitsATerminal(t *testing.T) {
	for args, want := range map[string]string{
		"": "unpark-self", "-all -random 3": "Scenarios played", "-race": "late-signal", "-race -all": "cur_index",
	} {
		out := onTerminal(t, 80, func(terminal io.Writer) {
			assert.Zero(t, run(t.Context(), strings.Fields(args), nil, terminal, terminal))
		})
		assert.Contains(t, out, want)
		assertFits(t, out, 80)
	}
}

func TestAComparisonFitsATerminal(t *testing.T) {
	longName := strings.Repeat("n", scenario.MaxNameLength)
	extreme := must(scenario.Read("file", strings.NewReader(longName+": park "+longName)))
	out := onTerminal(t, 0, func(terminal io.Writer) { // one that does not know its width
		l := rigged(nil, func(*scenario.Object) {}, map[scenario.Verb]scenario.Verb{scenario.SignalAll: scenario.Signal})
		l.stdout, l.stderr, l.quiet, l.theirName = terminal, terminal, false, "JVM 17.0.15"
		assert.NoError(t, l.playAll(t.Context(), append(builtIns(), extreme)))
	})
	assert.Regexp(t, `(?m)^ +a +returned +no +no +same$`, out)
	assert.Regexp(t, `(?m)^! .* differs\n! +JVM: `, out)
	assertFits(t, out, 80)
}
