package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/bench/internal/report"
)

func TestThePagesShowTheStoredRun(t *testing.T) {
	for _, page := range pages {
		stored, fresh, err := refresh("../..", page)
		require.NoError(t, err)
		assert.Equal(t, fresh, stored, "%s is stale: run bench/publish docs", page)
		if page == "docs/benchmark.md" {
			assert.Regexp(t, block, stored)
		}
	}
}

func TestTheStoredRunFillsEveryTable(t *testing.T) {
	all, err := readRuns("../..")
	require.NoError(t, err)
	for _, write := range tables {
		write(all)
	}
	assert.Empty(t, all.missing)
}

func TestFillReplacesOnlyTablesAndRefusesGaps(t *testing.T) {
	fill := func(page string, edit func(*runs)) (string, error) {
		all, err := readRuns("../..")
		require.NoError(t, err)
		edit(all)
		return all.fill(page)
	}
	const page = "before\n<!-- table waits -->\nstale\n<!-- end -->\nafter\n"
	filled, err := fill(page, func(*runs) {})
	require.NoError(t, err)
	assert.Regexp(t, `^before\n<!-- table waits -->\n(\|.*\|\n){5}<!-- end -->\nafter\n$`, filled)

	_, err = fill(page, func(all *runs) { all.main.Workloads = nil })
	assert.ErrorContains(t, err, "no row of exact in wait-100us")
	for _, broken := range []string{"<!-- table wiats -->\n<!-- end -->", "<!-- table waits -->\ntext"} {
		_, err = fill(broken, func(*runs) {})
		assert.ErrorContains(t, err, "is not in bench/tables, or has no")
	}
}

func TestLossesAreBold(t *testing.T) {
	w := report.Workload{Name: "w"}
	for name, time := range map[string]float64{"fast": 10, "slow": 30} {
		row := report.Row{Contender: name}
		for range report.EnoughRounds {
			row.Rounds = append(row.Rounds, report.Sample{Time: time})
		}
		w.Rows = append(w.Rows, row)
	}
	w.Summarise()
	r := run{Report: &report.Report{Workloads: []report.Workload{w}}}
	assert.Equal(t, "30.0 ns | 10.0 ns | **3.00 (3.00-3.00)**", r.versus("w", report.Time, "slow", "fast"))
	assert.Equal(t, "0.33 (0.33-0.33)", r.ratio("w", report.Time, "fast", "slow"))
	assert.Equal(t, "fast", r.better("w", report.Time, "slow", "fast"))
}
