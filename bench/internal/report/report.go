// Package report is the benchmark's result: its stored JSON form, and the ways to print it.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Version is the format version that this release writes. Fields may be added without changing it.
const Version = 1

// A Report is one run of the benchmark. All times are in nanoseconds.
type Report struct {
	FormatVersion int        `json:"format_version"`
	Command       string     `json:"command"`
	Machine       Machine    `json:"machine"`
	Notes         []string   `json:"notes,omitempty"`
	Workloads     []Workload `json:"workloads"`
}

// Machine is where the run was made.
type Machine struct {
	CPU        string `json:"cpu"`
	CPUs       int    `json:"cpus"` // that the run could use
	OS         string `json:"os"`
	Arch       string `json:"arch"`
	Kernel     string `json:"kernel"`
	Go         string `json:"go"`
	GOMAXPROCS int    `json:"gomaxprocs"`
	Libc       string `json:"libc"`
	JVM        string `json:"jvm,omitempty"`
}

// A Workload is one table.
type Workload struct {
	Name    string   `json:"name"`
	Measure string   `json:"measure"`           // what Sample.Time is the time of
	Latency string   `json:"latency,omitempty"` // what P50 and P99 are of, if not the same
	Figures []Figure `json:"figures,omitempty"` // those that are compared; Time if there are none
	Peers   []string `json:"peers"`             // the contenders that ratios are taken to
	Rows    []Row    `json:"rows"`
}

// A Row is one contender on one workload.
type Row struct {
	Contender      string             `json:"contender"`
	Median         Sample             `json:"median"` // of each field, over the rounds
	Ratios         map[string]float64 `json:"ratios"` // the median time over each peer's
	Comparisons    []Comparison       `json:"comparisons,omitempty"`
	BytesPerThread float64            `json:"resident_bytes_per_thread,omitempty"`
	Rounds         []Sample           `json:"rounds"`
}

// A Sample is one round. CPU and Switches are those of the whole process, for each operation.
type Sample struct {
	Ops      float64 `json:"ops"`
	Time     float64 `json:"time_ns"`
	P50      float64 `json:"p50_ns"`
	P99      float64 `json:"p99_ns"`
	CPU      float64 `json:"cpu_ns"`
	Switches float64 `json:"context_switches"`

	// Shares has each thread's operations over an equal share, in rising order. Locks only.
	Shares []float64 `json:"shares,omitempty"`
}

// Summarise fills in the medians and ratios from the rounds.
func (w *Workload) Summarise() {
	for i := range w.Rows {
		row := &w.Rows[i]
		of := func(field func(Sample) float64) float64 { return median(row.each(field)) }
		row.Median = Sample{
			Ops:      of(func(s Sample) float64 { return s.Ops }),
			Time:     of(func(s Sample) float64 { return s.Time }),
			P50:      of(func(s Sample) float64 { return s.P50 }),
			P99:      of(func(s Sample) float64 { return s.P99 }),
			CPU:      of(func(s Sample) float64 { return s.CPU }),
			Switches: of(func(s Sample) float64 { return s.Switches }),
		}
		for rank := range row.Rounds[0].Shares {
			row.Median.Shares = append(row.Median.Shares, of(func(s Sample) float64 { return s.Shares[rank] }))
		}
	}
	for i, row := range w.Rows {
		w.Rows[i].Ratios = map[string]float64{}
		for _, peer := range w.Rows {
			if slices.Contains(w.Peers, peer.Contender) && peer.Median.Time > 0 {
				w.Rows[i].Ratios[peer.Contender] = row.Median.Time / peer.Median.Time
			}
		}
	}
	w.compare()
}

// each returns one field of every round, sorted.
func (r Row) each(field func(Sample) float64) []float64 {
	var values []float64
	for _, round := range r.Rounds {
		values = append(values, field(round))
	}
	slices.Sort(values)
	return values
}

// Range returns the times of the fastest and the slowest round.
func (r Row) Range() (fastest, slowest float64) {
	times := r.each(func(s Sample) float64 { return s.Time })
	return times[0], times[len(times)-1]
}

func median(sorted []float64) float64 {
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// WriteJSON writes the stored form.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(r)
}

const maxFileSize = 64 << 20

// ReadFile reads what WriteJSON of this or an earlier release wrote, also if it has been saved again
// with a byte-order mark or as UTF-16.
func ReadFile(path string) (*Report, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	r, err := read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func read(file io.Reader) (*Report, error) {
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxFileSize {
		return nil, errors.New("larger than the limit of 64 MiB for a benchmark report")
	}
	if !utf8.Valid(text) { // package json would replace the bytes without a word
		return nil, errors.New("not UTF-8 text: save it as UTF-8, or as UTF-16 with a byte-order mark")
	}
	r := new(Report)
	err = json.Unmarshal(text, r)
	switch {
	case r.FormatVersion > Version:
		return nil, fmt.Errorf("format version %d is newer than this release reads (%d): use a newer release", r.FormatVersion, Version)
	case err != nil:
		return nil, fmt.Errorf("not the output of -format json: %w", err)
	case r.FormatVersion < 1:
		return nil, errors.New("not the output of -format json: it has no format_version")
	}
	for _, w := range r.Workloads {
		for _, row := range w.Rows {
			if len(row.Rounds) == 0 {
				return nil, fmt.Errorf("the row of %q in %q has no rounds", row.Contender, w.Name)
			}
		}
	}
	return r, nil
}
