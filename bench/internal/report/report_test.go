package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSummaryTableAndGoFormat(t *testing.T) {
	rounds := func(times ...float64) (samples []Sample) {
		for _, time := range times {
			samples = append(samples, Sample{Ops: 7, Time: time, P99: 2e6, Shares: []float64{0.5, 1.5}})
		}
		return samples
	}
	w := Workload{Name: "w", Peers: []string{"peer", "absent"}, Rows: []Row{
		{Contender: "ours\x1b", Rounds: rounds(9000, 1000, 2000)}, {Contender: "peer", Rounds: rounds(300, 500)},
	}}
	w.Summarise()
	assert.Equal(t, map[string]float64{"peer": 5}, w.Rows[0].Ratios)

	r := &Report{Machine: Machine{GOMAXPROCS: 2}, Workloads: []Workload{w}}
	var table, lines strings.Builder
	require.NoError(t, r.WriteWideTable(&table))
	assert.Regexp(t, `ours\x{fffd} +2.00 µs +±200% .* 2.00 ms .* 0.50-1.50 +~5.00 \(\?\)\n +peer +400 ns`, table.String())
	require.NoError(t, r.WriteGo(&lines))
	assert.Contains(t, lines.String(), "\nBenchmarkParker/workload=w/contender=peer-2 7 300.00 ns/op ")
	assert.Equal(t, 5, strings.Count(lines.String(), "Benchmark"))
}

// table has a row for each contender, with the given time in each round. The last is the peer.
func table(times ...[]float64) *Report {
	w := Workload{Name: "w"}
	for i, times := range times {
		row := Row{Contender: fmt.Sprint("c", i)}
		for _, time := range times {
			row.Rounds = append(row.Rounds, Sample{Ops: 1, Time: time, P99: time * time})
		}
		w.Rows, w.Peers = append(w.Rows, row), []string{row.Contender}
	}
	w.Summarise()
	return &Report{Workloads: []Workload{w}}
}

func narrow(t *testing.T, r *Report) string {
	var text strings.Builder
	require.NoError(t, r.WriteTable(&text))
	return text.String()
}

func TestIntervalsComeFromPairedRounds(t *testing.T) {
	r := table(
		[]float64{110, 240, 390, 440, 600, 780, 770, 960, 450}, // it loses 8 times in 9, yet has the lower median
		[]float64{110, 240, 390, 440, 600, 780, 770, 400, 450}, // 7 in 9 could be chance
		[]float64{100, 200, 300, 400, 500, 600, 700, 800, 900},
	)
	assert.Regexp(t, `c0 +450 ns  ~0.90 \(0.90-1.30\)\n +c1 +440 ns  ~0.88 \(0.50-1.30\)\n +c2 +500 ns   1\n`, narrow(t, r))
	assert.Empty(t, r.Cautions())

	r = table([]float64{110, 240, 390, 440, 600, 780}, []float64{100, 200, 300, 400, 500, 600}) // the ranges overlap
	assert.Regexp(t, `c0 +415 ns   1.19 \(1.10-1.30\)\n`, narrow(t, r))
	r.Workloads[0].Figures = []Figure{P99, CPU}
	r.Workloads[0].Summarise()
	assert.Regexp(t, `p99 .*\n +c0 +173 µs   1.38 \(1.21-1.69\)\n.*\n +CPU/op .*\n +c0 +- +-\n`, narrow(t, r))
}

func TestOneRoundClaimsNothing(t *testing.T) {
	r := table([]float64{900}, []float64{100})
	var wide strings.Builder
	require.NoError(t, r.WriteWideTable(&wide))
	assert.Regexp(t, `c0 +900 ns +- .* ~9.00 \(\?\)\n`, wide.String())
	assert.Regexp(t, `too few rounds \(1\).*-rounds 6`, r.Cautions())
}

func TestManyPeersStillFit(t *testing.T) {
	rounds := []float64{1, 2, 3, 4, 5, 6}
	r := table(rounds, rounds, rounds, rounds, rounds, rounds)
	w := &r.Workloads[0]
	w.Peers, w.Measure = []string{"c0", "c1", "c2", "c3", "c4", "c5"}, strings.Repeat("long ", 40)
	w.Summarise()
	text := narrow(t, r)
	assert.Equal(t, 6, strings.Count(text, " vs c"))
	assert.NotRegexp(t, `.{81}`, text)
}
