package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/bench/internal/report"
)

func TestEveryContenderThatIsNamedRuns(t *testing.T) {
	for _, c := range contenders {
		chosen, err := selection{contenderList: "exact," + c.name}.fromCatalog()
		require.NoError(t, err)
		var running []string
		for _, w := range chosen {
			running = append(running, w.contenders...)
			assert.NotEqual(t, "ring-5000", w.name, "naming a contender is no sweep")
		}
		assert.Contains(t, running, c.name)
	}
}

func TestAStoredRunIsNarrowedByName(t *testing.T) {
	stored := func(args string) (*report.Report, error) {
		o, err := parseOptions(strings.Fields("-from ../docs/results/parkers.json "+args), nil)
		require.NoError(t, err)
		return load(o)
	}
	r, err := stored("-workloads OWN,start -contenders adaptive")
	require.NoError(t, err)
	require.Len(t, r.Workloads, 1)
	require.Len(t, r.Workloads[0].Rows, 1)
	assert.Equal(t, "own adaptive", r.Workloads[0].Name+" "+r.Workloads[0].Rows[0].Contender)
	assert.Contains(t, r.Workloads[0].Rows[0].Ratios, "hotspot")

	_, err = stored("-workloads pingpang")
	assert.ErrorContains(t, err, "valid: own, pingpong")
	_, err = stored("-workloads own -contenders spin")
	assert.ErrorContains(t, err, "-from alone")

	old := &report.Report{Workloads: []report.Workload{{Name: "old\x1b[2J"}}}
	assert.ErrorContains(t, selection{workloadList: "own"}.narrow(old), "valid: old\ufffd[2J")
}
