package main

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/jvm"
	"github.com/go-parker/parker/cmd/parklab/internal/local"
	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/random"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
	"github.com/go-parker/parker/internal/testkit/actor"
)

var (
	liveJava = flag.String("java", "", "also run the tests that need a JVM, with this `command`")
	record   = flag.Bool("record", false, "record the answers again, from -java")
)

const (
	answersFile   = "testdata/jvm-answers.txt"
	answersHeader = "Recorded from JVM %s by: go test ./cmd/parklab -run RecordedAnswers -record -java java\n" +
		"After each step come the threads that changed, as {result state blocker flag}.\n"
	recordedSeeds = 50
)

// answers writes out all that is compared between two stages.
func answers(t *testing.T, open play.Opener, sc *scenario.Scenario) string {
	transcript, err := play.Run(t.Context(), open, sc)
	require.NoError(t, err)
	var text strings.Builder
	fmt.Fprintln(&text, sc.Name)
	for _, o := range sc.Objects {
		fmt.Fprintln(&text, o)
	}
	last := map[int]play.View{}
	for _, frame := range transcript.Frames {
		fmt.Fprint(&text, frame.Step, " ->")
		for i, view := range frame.Views {
			if view != last[i] {
				fmt.Fprint(&text, " ", sc.Threads[i], view)
			}
			view.Result = ""
			last[i] = view
		}
		fmt.Fprintln(&text)
	}
	fmt.Fprint(&text, "permits of ", sc.Threads, " -> ", transcript.Permits)
	return text.String()
}

func TestRecordedAnswers(t *testing.T) {
	scenarios := builtIns()
	for seed := range uint64(recordedSeeds) {
		sc, err := random.Generate(t.Context(), seed+1)
		require.NoError(t, err)
		scenarios = append(scenarios, sc)
	}
	if *record {
		recordAnswers(t, scenarios)
	}

	file, err := os.ReadFile(answersFile)
	require.NoError(t, err)
	recorded := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(file), "\r\n", "\n")), "\n\n")[1:]
	require.Equal(t, len(scenarios), len(recorded), "record the answers again: see the top of "+answersFile)
	for _, mode := range actor.Modes {
		for i, sc := range scenarios {
			t.Run(mode.String()+"/"+sc.Name, func(t *testing.T) {
				require.Equal(t, recorded[i], answers(t, local.Opener(mode), sc))
			})
		}
	}
	require.Empty(t, parker.Threads(), "every stage ends its threads, the deadlocked ones too")
}

func recordAnswers(t *testing.T, scenarios []*scenario.Scenario) {
	machine, err := jvm.Start(t.Context(), *liveJava)
	require.NoError(t, err)
	defer machine.Close()
	text := fmt.Appendf(nil, answersHeader, machine.Version)
	for _, sc := range scenarios {
		text = fmt.Appendf(text, "\n%s\n", answers(t, machine.Open, sc))
	}
	require.NoError(t, os.WriteFile(answersFile, text, 0o644))
}
