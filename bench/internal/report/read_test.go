package report

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"golang.org/x/text/encoding/unicode"
)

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

const (
	start   = `{"format_version":1,"machine":{"cpus":2,"gomaxprocs":2,"go":"go1"},`
	sample  = `{"ops":1,"time_ns":5}`
	goodRow = `{"contender":"c","median":` + sample + `,"rounds":[` + sample + `]}`
)

func withRows(rows string) string { return start + `"workloads":[{"name":"w","rows":[` + rows + `]}]}` }

func many(entry string, n int) string { return strings.Repeat(entry+",", n-1) + entry }

func TestOldReportsGetIntervals(t *testing.T) {
	row := func(name, sample string) string {
		return `{"contender":"` + name + `","median":` + sample + `,"rounds":[` + many(sample, maxList) + `]}`
	}
	r, err := read(strings.NewReader(start + `"workloads":[{"name":"w","peers":["b"],"rows":[` +
		row("a", `{"ops":1,"time_ns":10}`) + "," + row("b", sample) + `]}]}`))
	require.NoError(t, err)
	c, _ := r.Workloads[0].Rows[0].Against("b", Time)
	assert.Equal(t, "2.00 (2.00-2.00)", c.String())
}

func TestARunThatLeftOutEveryRowOpens(t *testing.T) {
	_, err := read(strings.NewReader(start + `"notes":["hotspot was left out"],"workloads":null}`))
	assert.NoError(t, err)
}

func TestPartsJoinOnlyIfTheyBelongTogether(t *testing.T) {
	save := func(edits ...string) string {
		path := filepath.Join(testkit.Scratch(t), "part.json")
		require.NoError(t, os.WriteFile(path, []byte(strings.NewReplacer(edits...).Replace(withRows(goodRow))), 0o600))
		return path
	}
	whole, err := ReadParts(save(), save(`"w"`, `"x"`, `"go":`, `"jvm":"25","go":`), save(`"w"`, `"y"`))
	require.NoError(t, err)
	assert.Len(t, whole.Workloads, 3)
	assert.Equal(t, "25", whole.Machine.JVM)

	_, err = ReadParts(save(), save(`"w"`, `"x"`, "go1", "go2"))
	assert.ErrorContains(t, err, "same machine")
	_, err = ReadParts(save(), save())
	assert.ErrorContains(t, err, `repeats the name "w"`)
}

func TestOtherFilesAreRefused(t *testing.T) {
	edited := func(old, changed string) string { return strings.Replace(withRows(goodRow), old, changed, 1) }
	for _, c := range [][2]string{
		{"", "broken JSON"},
		{withRows(goodRow)[:90], "broken JSON at byte 90"},
		{"[1]", "a JSON array, not an object"},
		{"{}", "no format_version"},
		{`{"format_version": 2, "workloads": 3}`, "newer release"},
		{`{"format_version": 1, "threads": []}`, "a thread dump"},
		{`{"format_version": 1}`, "no machine"},
		{`{"format_version": 1, "machine": {}}`, "lacks cpus"},
		{start + `"workloads":[]}`, "no workloads"},
		{withRows(""), `workload "w": it has no rows`},
		{withRows("null"), "row 1 has no name"},
		{withRows(many(goodRow, 2)), `row 2 repeats the name "c"`},
		{edited(`"rounds"`, `"other"`), `row "c" has no rounds`},
		{edited(`"median"`, `"other"`), `row "c" has no median`},
		{edited(`5}]`, `null}]`), "round 1 without ops or time_ns"},
		{edited(`5}`, `-5}`), "median with a number that is negative"},
		{edited(`5}`, `1e300}`), "out of range"},
		{edited(`5}`, `"5"}`), `time_ns" cannot be a JSON string`},
		{edited(`"median"`, `"ratios":{"c":-1},"median"`), "a ratio that is negative"},
		{edited(`"median"`, `"ratios":{"d":1},"median"`), "not among the peers"},
		{edited(`"median"`, `"comparisons":[{"ratio":3,"low":1,"high":2}],"median"`), "outside its interval"},
		{edited(`"rows"`, `"figures":["ops"],"rows"`), `figure "ops" is unknown`},
		{edited(`"rows"`, `"peers":[`+many(`"p"`, 9)+`],"rows"`), "more than 8 peers"},
		{edited(`"c"`, `"`+strings.Repeat("c", 101)+`"`), "more than 100 bytes"},
		{edited(`"c"`, `"`+strings.Repeat(`\"`, maxText)+`"`), "64 KiB"},
		{strings.Repeat(" ", maxFileSize+1), "64 MiB"},
		{"{\"format_version\": 1, \"command\": \"10 \xb5s\"}", "not UTF-8"},
	} {
		_, err := read(strings.NewReader(c[0]))
		assert.ErrorContains(t, err, c[1])
	}
}

func TestSmallFilesCannotBecomeLargeReports(t *testing.T) {
	empties := many("{}", maxList)
	for _, file := range []string{
		withRows(many("{}", 600_000)),
		start + `"workloads":[` + many(`{"rows":[`+empties+`]}`, 600) + `]}`,
		withRows(many(`{"rounds":[`+empties+`]}`, 600)),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(strings.NewReader(file))
		runtime.ReadMemStats(&after)
		assert.ErrorContains(t, err, "passes the limit")
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(8*len(file)))
	}
}
