package report

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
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
	require.NoError(t, r.WriteTable(&table))
	assert.Regexp(t, `ours\x{fffd} +2.00 µs +±200% .* 2.00 ms .* 0.50-1.50 +5.00 +-\n +peer +400 ns`, table.String())
	require.NoError(t, r.WriteGo(&lines))
	assert.Contains(t, lines.String(), "\nBenchmarkParker/workload=w/contender=peer-2 7 300.00 ns/op ")
	assert.Equal(t, 5, strings.Count(lines.String(), "Benchmark"))
}

// version1.json is as that version wrote it. It must never be changed, and must always open whole.
func TestVersion1OpensWholeHoweverItWasSaved(t *testing.T) {
	stored, err := os.ReadFile("testdata/version1.json")
	require.NoError(t, err)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(stored)
	require.NoError(t, err)
	for _, file := range [][]byte{stored, utf16, append([]byte("\ufeff"), stored...), bytes.ReplaceAll(stored, []byte("\n"), []byte("\r\n"))} {
		r, err := read(bytes.NewReader(file))
		require.NoError(t, err)
		var again strings.Builder
		require.NoError(t, r.WriteJSON(&again))
		assert.JSONEq(t, string(stored), again.String())
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	for file, want := range map[string]string{
		"":                                      "not the output",
		"{}":                                    "no format_version",
		`{"format_version": 2, "workloads": 3}`: "newer release",
		strings.Repeat(" ", maxFileSize+1):      "64 MiB",
		`{"format_version": 1, "workloads": [{"rows": [{}]}]}`: "no rounds",
		"{\"format_version\": 1, \"command\": \"10 \xb5s\"}":   "not UTF-8",
	} {
		_, err := read(strings.NewReader(file))
		assert.ErrorContains(t, err, want)
	}
}
