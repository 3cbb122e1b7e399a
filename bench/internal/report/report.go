// Package report is the benchmark's result: its stored JSON form, and the ways to print it.
package report

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"strconv"
)

// Version is the format version that this release writes. Fields may be added without changing it.
const Version = 1

// A Report is one run of the benchmark. All times are in nanoseconds.
type Report struct {
	FormatVersion int         `json:"format_version"`
	Command       string      `json:"command"`
	Machine       Machine     `json:"machine"`
	Notes         []string    `json:"notes,omitempty"`
	Warnings      []string    `json:"warnings,omitempty"`
	Contenders    []Contender `json:"contenders,omitempty"`
	Workloads     []Workload  `json:"workloads"`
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

// A Contender says what a name in the rows stands for.
type Contender struct {
	Name  string `json:"name"`
	About string `json:"about"`
}

// A Workload is one table.
type Workload struct {
	Name    string   `json:"name"`
	Measure string   `json:"measure"`           // what Sample.Time is the time of
	Note    string   `json:"note,omitempty"`    // what a reader needs to compare the rows fairly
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

	derived []Comparison // from the rounds of a file that has no Comparisons
}

// A Sample is one round. CPU and Switches are those of the whole process, for each operation.
// A CPU of 0 means that the two could not be measured.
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
		of := func(field func(Sample) float64) float64 { return Round(median(row.each(field))) }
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
		w.Rows[i].Comparisons = w.compareWithPeers(row)
		w.Rows[i].Ratios = map[string]float64{}
		for _, peer := range w.Rows {
			if slices.Contains(w.Peers, peer.Contender) && peer.Median.Time > 0 {
				w.Rows[i].Ratios[peer.Contender] = Round(row.Median.Time / peer.Median.Time)
			}
		}
	}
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

// Range returns the least and the most of a figure in any round.
func (r Row) Range(f Figure) (least, most float64) {
	values := r.each(f.Of)
	return values[0], values[len(values)-1]
}

func median(sorted []float64) float64 {
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// Round keeps four digits of x, which is more than any run can tell and keeps stored runs small.
func Round(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 3, 64), 64) // it reads what it wrote
	return rounded
}

// WriteJSON writes the stored form, with a line for each contender, workload and row.
func (r *Report) WriteJSON(w io.Writer) error {
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	for _, start := range []string{`{"name":`, `{"contender":`} { // inside a string, the quotes would be escaped
		text = bytes.ReplaceAll(text, []byte(start), []byte("\n"+start))
	}
	_, err = w.Write(append(text, '\n'))
	return err
}

// Find returns a workload's row.
func (r *Report) Find(workload, contender string) (Row, bool) {
	for _, w := range r.Workloads {
		for _, row := range w.Rows {
			if w.Name == workload && row.Contender == contender {
				return row, true
			}
		}
	}
	return Row{}, false
}
