package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/report"
	"github.com/go-parker/parker/bench/internal/worker"
	"github.com/go-parker/parker/internal/testkit"
)

const asMainVariable = "PARKER_TEST_AS_BENCH"

func TestMain(m *testing.M) {
	if os.Getenv(asMainVariable)+os.Getenv(workerVariable) != "" {
		main()
		return
	}
	m.Run()
}

// bench runs this test binary as the program, away from the checkout.
func bench(t *testing.T, args string) *exec.Cmd {
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := testkit.Command(t, self, strings.Fields(args)...)
	cmd.Dir, cmd.Env = testkit.Scratch(t), append(os.Environ(), asMainVariable+"=1")
	return cmd
}

// measure returns a short run, as -from reads it.
func measure(t *testing.T, args string) *report.Report {
	cmd := bench(t, "-format json -time 1ms -rounds 1 "+args)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stored, err := cmd.Output()
	require.NoError(t, err, stderr.String())
	assert.Contains(t, stderr.String(), "warning: too few rounds")
	file := filepath.Join(cmd.Dir, "run.json")
	require.NoError(t, os.WriteFile(file, stored, 0o600))
	r, err := report.ReadFile(file)
	require.NoError(t, err)
	return r
}

// firstOfEachKind names the workloads in which a contender first meets a kind of trial, pinned or not.
func firstOfEachKind() (names []string) {
	met := map[[3]any]bool{}
	for _, w := range workloads {
		before := len(met)
		for _, c := range w.contenders {
			met[[3]any{w.request.Kind, c, w.request.Placement == worker.Anywhere}] = true
		}
		if len(met) > before {
			names = append(names, w.name)
		}
	}
	return names
}

func TestEveryContenderRunsEveryKindOfWorkload(t *testing.T) {
	t.Parallel()
	r := measure(t, "-workloads lock-2,"+strings.Join(firstOfEachKind(), ","))
	_, noJava := exec.LookPath("javac")
	require.Equal(t, noJava != nil, r.Machine.JVM == "", r.Notes)
	ran := map[string]bool{}
	for _, w := range r.Workloads {
		for _, row := range w.Rows {
			ran[row.Contender] = true
			s := row.Median
			assert.True(t, s.Ops > 0 && s.Time > 0 && s.P99 >= s.P50 && s.P99 > 0, "%s %s: %+v", w.Name, row.Contender, s)
			assert.Equal(t, host.Linux || posix && !onJVM(row.Contender), s.CPU > 0, "%s %s: %+v", w.Name, row.Contender, s)
			assert.Contains(t, row.Ratios, w.Peers[0])
			if w.Name == "lock-2" {
				assert.InDelta(t, 2, s.Shares[0]+s.Shares[1], 0.001)
			}
		}
	}
	for _, c := range contenders {
		leftOut := noJava != nil && onJVM(c.name) || strings.Contains(strings.Join(r.Notes, " "), c.name+" was left out") ||
			systemLacks(c.name) || !slices.ContainsFunc(workloads, func(w workload) bool {
			return worker.Has(w.request.Kind) && slices.Contains(w.contenders, c.name)
		})
		assert.Equal(t, !leftOut, ran[c.name], c.name)
		assert.Equal(t, !leftOut, slices.Contains(r.Contenders, report.Contender{Name: c.name, About: c.about}), c.name)
	}
}

// Otherwise a misspelt kind would pass for one that the system lacks.
func TestOnlyWindowsLacksAKindOfWorkload(t *testing.T) {
	for _, w := range workloads {
		assert.True(t, worker.Has(w.request.Kind) || !posix, w.name)
	}
}

func TestGOMAXPROCSAndAMissingJava(t *testing.T) {
	t.Parallel()
	r := measure(t, "-workloads OWN -contenders native,hotspot -java no-such-java -gomaxprocs 3")
	assert.Equal(t, 3, r.Machine.GOMAXPROCS)
	assert.Regexp(t, "hotspot was left out.*no-such-java", r.Notes[0])
	assert.Len(t, r.Workloads[0].Rows, 1)
}

func TestTheDefaultRunFitsAndEndsWithAnswers(t *testing.T) {
	t.Parallel()
	table := testkit.Output(t, bench(t, "-time 1ms -rounds 1 -java no-such-java"))
	for line := range strings.Lines(table + testkit.Output(t, bench(t, "-list"))) {
		assert.LessOrEqual(t, utf8.RuneCountInString(line), report.Width+len("\n"), line)
	}
	_, answers, _ := strings.Cut(table, "Answers from this run")
	assert.Regexp(t, `native Go one\?\n +hop, .* exact .* ~ too few rounds\n`, answers)
	assert.Contains(t, answers, "warning: too few rounds (1)")
	assert.Equal(t, host.Linux, strings.Contains(table, "\npingpong-same-cpu:"))
	assert.Equal(t, !host.Linux, strings.Contains(table, "\npingpong:"))
	assert.Equal(t, !host.Linux, strings.Contains(table, "only Linux has"))
	assert.Equal(t, !posix, strings.Contains(table, "note:    left out, since they need a Unix system"))
}

func TestBadFlagsNameTheCure(t *testing.T) {
	for args, want := range map[string]string{
		"-workloads pingpang":                 "valid: own, pingpong, pingpong-same-cpu",
		"-contenders exact,":                  "valid: exact, adaptive",
		"-workloads own -contenders callback": "-list shows",
		"-format xml":                         "valid: table, go, json",
		"-time 0":                             "from 1ms",
		"-rounds 0":                           "from 1 to",
		"-gomaxprocs -1":                      "from 1 to",
		"-wide -format go":                    "-wide has no effect",
		"-from run.json -rounds 3":            "-rounds has no effect",
		"-speed":                              "-h lists",
		"pingpong":                            "-workloads",
	} {
		_, err := parseOptions(strings.Fields(args), nil)
		assert.ErrorContains(t, err, want, args)
	}
}
