package main

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/local"
	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
	"github.com/go-parker/parker/internal/testkit"
)

// parklab runs the command, and returns its exit code and all that it printed, with single spaces.
func parklab(t *testing.T, stdin string, args ...string) (int, string) {
	var out strings.Builder
	code := run(t.Context(), args, strings.NewReader(stdin), &out, &out)
	return code, singleSpaced(out.String())
}

func singleSpaced(text string) string { return regexp.MustCompile(" +").ReplaceAllString(text, " ") }

func TestListsTheBuiltIns(t *testing.T) {
	code, out := parklab(t, "")
	require.Zero(t, code)
	require.GreaterOrEqual(t, len(builtIns()), 60)
	unused := map[scenario.Verb]bool{}
	for _, verb := range scenario.Verbs() {
		unused[verb] = true
	}
	for _, sc := range builtIns() {
		assert.NotEmpty(t, sc.Lesson, sc.Name)
		assert.Empty(t, sc.Warnings, sc.Name)
		assert.Contains(t, out, sc.Name+" "+sc.Lesson+"\n")
		for _, step := range sc.Steps {
			delete(unused, step.Verb)
		}
	}
	assert.Empty(t, unused, "verbs that no built-in scenario shows")
}

func TestShowsWhatTheRunningCodeDid(t *testing.T) {
	const steps = `# The lesson.
a: unpark b
b: park
b: parkUntil 0
b: parkNanos 1ms
b: parkUntil +1h gate
a: interrupt b
b: park
a: park
b: unpark b`
	const want = `stdin: The lesson.
line step thread MODE permit flag branch in parker.c
2 a: unpark b a returned no no
 b - yes no
3 b: park b returned no no exchange hit
4 b: parkUntil 0 b returned no no deadline passed
5 b: parkNanos 1ms b returned no no waited on the relative condvar
6 b: parkUntil +1h gate b blocked, TIMED_WAITING on gate no no asleep on the absolute condvar
7 a: interrupt b a returned no no
 b woke: returned no yes waited on the absolute condvar
8 b: park b returned no yes interrupt pending
9 a: park a blocked, WAITING no no asleep on the relative condvar
10 b: unpark b b returned yes yes
At the end, a is still blocked in "a: park" of line 9.
At the end, a permit is left with b.

`
	code, out := parklab(t, steps, "-", "-mode", "both")
	assert.Zero(t, code)
	assert.Equal(t, strings.Replace(want, "MODE", "Exact", 1)+strings.Replace(want, "MODE", "Adaptive", 1), out)
}

func TestFindsScenarios(t *testing.T) {
	t.Chdir(testkit.Scratch(t))
	require.NoError(t, os.WriteFile("unpark-self", []byte("# mine\na: exit"), 0o600))
	require.NoError(t, os.WriteFile("-odd", []byte("# odd\na: exit"), 0o600))
	code, out := parklab(t, "", "unpark-self", "Unpark-Null.park", "--", "-odd")
	assert.Zero(t, code)
	assert.Contains(t, out, "unpark-self: mine\n", "a file goes before a built-in")
	assert.Contains(t, out, "unpark-null: Unparking null")
	assert.Contains(t, out, "-odd: odd\n")
	assert.Contains(t, out, "Scenarios played: 3.")
}

func TestSourcePlaysLikeTheOriginal(t *testing.T) {
	_, source := parklab(t, "", "-source", "-random", "1", "-seed", "7")
	_, original := parklab(t, "", "-random", "1", "-seed", "7", "-quiet")
	code, again := parklab(t, source, "-", "-quiet")
	assert.Zero(t, code)
	assert.Equal(t, original, again)
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ stdin, args, want string }{
		{"", "unpark-befor-park", `the nearest built-in is "unpark-before-park"`},
		{"", "scenarios", "is a directory"},
		{"", "-mode fast", "use exact, adaptive or both"},
		{"", "-jvm", "no scenario is given"},
		{"a: prak", "unpark-self -", `stdin:1: unknown verb "prak": the nearest is "park"`},
		{"a: park\na: unpark a", "-", `stdin:2: a cannot take a step, since it is still blocked in "a: park" of line 1`},
		{"a: exit\na: park", "-", "stdin:2: a has exited"},
		{"a: lock m\nb: unpark b\nb: tryLock m 1ms", "-", "stdin:3: this step is a race: b has a permit"},
		{"a: lock m\na: setCurrentBlocker x\na: await c 1ms", "-", "stdin:3: this step is a race: a has a blocker"},
		{"a: lock m\nb: lock m\na: await c 0", "-", "stdin:3: this step is a race: when its time is over"},
	} {
		code, out := parklab(t, c.stdin, strings.Fields(c.args)...)
		assert.Equal(t, exitError, code, c.want)
		assert.Contains(t, out, c.want)
	}
}

func TestAShortTimeThatNeverWaitsIsNoRace(t *testing.T) {
	code, out := parklab(t, "a: unpark a\na: tryLock m 1ms", "-")
	assert.Zero(t, code, out)
}

func TestASlipIsWarnedOfAndPlaysAsWritten(t *testing.T) {
	var out, warnings strings.Builder
	assert.Zero(t, run(t.Context(), []string{"-"}, strings.NewReader("t: park 100ms"), &out, &warnings))
	assert.Contains(t, warnings.String(), "stdin:1: warning: park takes no time")
	assert.Contains(t, out.String(), "blocked, WAITING on 100ms")
}

func TestAJoinedThreadEndsAfterItsLastStep(t *testing.T) {
	code, out := parklab(t, "t: park\nmain: t.join();\nu: unpark t\nt: unpark u\nmain: getState t", "-")
	assert.Zero(t, code)
	assert.Regexp(t, `(?s)4 t: unpark u .*\n2 t: exit t TERMINATED no no\n main woke: returned .*5 main: getState t main TERMINATED`, out)
}

func TestUsersTextStaysText(t *testing.T) {
	for _, args := range [][]string{{"-"}, {"-source", "-"}} {
		_, out := parklab(t, "# \x1b[2J %d\na: exit", args...)
		assert.Contains(t, out, `\x1b[2J %d`)
		assert.NotContains(t, out, "\x1b")
	}
}

func TestTheLargestScenarioPlays(t *testing.T) {
	steps := "latch l 1\n"
	for i := range scenario.MaxThreads - 1 {
		steps += "t" + strings.Repeat("x", i) + ": await l\n"
	}
	code, out := parklab(t, steps+"a: countDown l", "-")
	assert.Zero(t, code)
	assert.Equal(t, scenario.MaxThreads-1, strings.Count(out, "woke: returned"))
}

// rigged is a lab whose other side is this library too, playing a scenario with something changed.
func rigged(out *strings.Builder, change func(*scenario.Object), swap map[scenario.Verb]scenario.Verb) *lab {
	return &lab{
		options: options{modes: []parker.Mode{parker.Exact}, quiet: true},
		stdout:  out, stderr: out, theirName: "rigged",
		theirs: func(_ context.Context, sc *scenario.Scenario) (play.Stage, error) {
			changed := *sc
			changed.Objects = nil
			for _, o := range sc.Objects {
				change(&o)
				changed.Objects = append(changed.Objects, o)
			}
			stage, err := local.Open(&changed, parker.Exact)
			return swapping{stage, swap}, err
		},
	}
}

type swapping struct {
	play.Stage
	swap map[scenario.Verb]scenario.Verb
}

func (s swapping) Do(ctx context.Context, step scenario.Step) (play.Frame, error) {
	if verb, ok := s.swap[step.Verb]; ok {
		step.Verb = verb
	}
	return s.Stage.Do(ctx, step)
}

func TestDifferencesAreShown(t *testing.T) {
	for _, c := range []struct {
		name, steps string
		from, to    scenario.Verb
		want        string
	}{
		{"in a flag", "a: interrupt a", scenario.Interrupt, scenario.Unpark, "a returned yes yes ! returned no !\nDIFFERENT from rigged at line 1,"},
		{"in a permit alone", "a: unpark a\na: parkNanos 0", scenario.ParkNanos, scenario.Park, "with a here, and with nobody there"},
		{"that blocks their thread", "a: parkNanos 0\na: exit", scenario.ParkNanos, scenario.Park, "! blocked, WAITING no !"},
		{"that blocks our thread", "a: park\na: exit", scenario.Park, scenario.ParkNanos, "a blocked, WAITING no no ! returned no !"},
	} {
		t.Run(c.name, func(t *testing.T) {
			sc := must(scenario.Read("file", strings.NewReader(c.steps)))
			var out strings.Builder
			l := rigged(&out, nil, map[scenario.Verb]scenario.Verb{c.from: c.to})
			require.NoError(t, l.playAll(t.Context(), []*scenario.Scenario{sc}))
			assert.Equal(t, 1, l.differences)
			assert.Contains(t, singleSpaced(out.String()), c.want)
		})
	}
}

func TestARandomDifferenceIsShrunkToAFileThatShowsIt(t *testing.T) {
	oneMore := func(o *scenario.Object) {
		if o.Kind == scenario.Semaphore {
			o.Count++
		}
	}
	var out strings.Builder
	l := rigged(&out, oneMore, nil)
	l.random, l.seed = 100, 1
	require.NoError(t, l.playAll(t.Context(), nil))
	require.Equal(t, 1, l.differences)

	file := regexp.MustCompile(`(?s)\n(parklab 1\n.*?\n)\n`).FindStringSubmatch(out.String())
	require.NotNil(t, file, out.String())
	small, err := scenario.Read("shrunk", strings.NewReader(file[1]))
	require.NoError(t, err)
	assert.LessOrEqual(t, len(small.Steps), 3, file[1])
	assert.Len(t, small.Objects, 1)
	_, differs, err := l.play(t.Context(), small)
	require.NoError(t, err)
	assert.True(t, differs)
}

func TestTheManualHasEveryVerbAndDeclaration(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join(testkit.Root(), "docs", "parklab.md"))
	require.NoError(t, err)
	var usages []string
	for _, verb := range scenario.Verbs() {
		usages = append(usages, verb.Usage())
	}
	for _, kind := range scenario.Kinds() {
		usages = append(usages, kind.Usage())
	}
	for _, usage := range usages {
		assert.True(t, strings.Contains(string(manual), "`"+strings.ReplaceAll(usage, "|", `\|`)+"`"), usage)
	}
}
