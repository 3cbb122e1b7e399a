package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
)

// WriteTable writes the report for people.
func (r *Report) WriteTable(w io.Writer) error {
	var out bytes.Buffer
	m := r.Machine
	line(&out, "machine: %s, %d CPUs, %s %s %s", m.CPU, m.CPUs, m.OS, m.Kernel, m.Arch)
	line(&out, "go:      %s, GOMAXPROCS=%d, %s", m.Go, m.GOMAXPROCS, m.Libc)
	if m.JVM != "" {
		line(&out, "jvm:     %s", m.JVM)
	}
	for _, note := range r.Notes {
		line(&out, "note:    %s", note)
	}
	line(&out, "Medians of interleaved rounds; lower is better. Spread is half the range of the rounds.")
	for _, workload := range r.Workloads {
		out.WriteByte('\n')
		line(&out, "%s: %s", workload.Name, workload.Measure)
		if workload.Latency != "" {
			line(&out, "p50 and p99: %s", workload.Latency)
		}
		if err := workload.writeTable(&out); err != nil {
			return err
		}
	}
	_, err := out.WriteTo(w)
	return err
}

func line(out *bytes.Buffer, format string, args ...any) {
	out.WriteString(Printable(fmt.Sprintf(format, args...)) + "\n")
}

// Printable keeps text from a stored file from steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}

type column struct {
	title string
	cell  func(Row) string
}

func (w Workload) columns() []column {
	columns := []column{
		{"time", func(r Row) string { return Duration(r.Median.Time) }},
		{"spread", func(r Row) string {
			fastest, slowest := r.Range()
			return fmt.Sprintf("±%.0f%%", 50*(slowest-fastest)/max(r.Median.Time, 1e-9))
		}},
		{"p50", func(r Row) string { return Duration(r.Median.P50) }},
		{"p99", func(r Row) string { return Duration(r.Median.P99) }},
		{"CPU/op", func(r Row) string { return Duration(r.Median.CPU) }},
		{"switches/op", func(r Row) string { return fmt.Sprintf("%.2f", r.Median.Switches) }},
	}
	if slices.ContainsFunc(w.Rows, func(r Row) bool { return len(r.Median.Shares) > 0 }) {
		columns = append(columns,
			column{"Mops/s", func(r Row) string { return threeDigits(1000 / r.Median.Time) }},
			column{"shares", func(r Row) string {
				if shares := r.Median.Shares; len(shares) > 0 {
					return fmt.Sprintf("%.2f-%.2f", shares[0], shares[len(shares)-1])
				}
				return "-"
			}})
	}
	if slices.ContainsFunc(w.Rows, func(r Row) bool { return r.BytesPerThread != 0 }) {
		columns = append(columns, column{"KiB/thread", func(r Row) string { return threeDigits(r.BytesPerThread / 1024) }})
	}
	for _, peer := range w.Peers {
		for _, f := range w.figures() {
			title := "vs " + Printable(peer)
			if len(w.Figures) > 0 {
				title = figureTitles[f] + " " + title
			}
			columns = append(columns, column{title, func(r Row) string {
				if c, ok := r.Against(peer, f); ok {
					return threeDigits(c.Ratio)
				}
				return "-"
			}})
		}
	}
	return columns
}

func (w Workload) writeTable(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	width := 0
	for _, row := range w.Rows {
		width = max(width, len(row.Contender))
	}
	writeRow := func(name string, cell func(column) string) {
		fmt.Fprintf(table, "%-*s\t", width, Printable(name))
		for _, c := range w.columns() {
			fmt.Fprint(table, cell(c), "\t")
		}
		fmt.Fprintln(table)
	}
	writeRow("", func(c column) string { return c.title })
	for _, row := range w.Rows {
		writeRow(row.Contender, func(c column) string { return c.cell(row) })
	}
	return table.Flush()
}

// Duration prints nanoseconds to three digits, with a unit.
func Duration(nanos float64) string {
	for _, unit := range []string{"ns", "µs", "ms"} {
		if nanos < 999.5 {
			return threeDigits(nanos) + " " + unit
		}
		nanos /= 1000
	}
	return threeDigits(nanos) + " s"
}

func threeDigits(x float64) string {
	decimals := 0
	for _, below := range []float64{99.95, 9.995, 0.1} {
		if x < below {
			decimals++
		}
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// WriteGo writes every round in Go's benchmark format, for benchstat.
func (r *Report) WriteGo(w io.Writer) error {
	var out bytes.Buffer
	m := r.Machine
	for _, setting := range [][2]string{
		{"goos", m.OS}, {"goarch", m.Arch}, {"pkg", "github.com/go-parker/parker/bench"}, {"cpu", m.CPU},
		{"go", m.Go}, {"libc", m.Libc}, {"jvm", m.JVM}, {"note", strings.Join(r.Notes, "; ")},
	} {
		if setting[1] != "" {
			line(&out, "%s: %s", setting[0], setting[1])
		}
	}
	for _, workload := range r.Workloads {
		for _, row := range workload.Rows {
			for _, s := range row.Rounds {
				extra := ""
				if len(s.Shares) > 0 {
					extra = fmt.Sprintf(" %.3f least-share %.3f most-share", s.Shares[0], s.Shares[len(s.Shares)-1])
				}
				if row.BytesPerThread != 0 {
					extra = fmt.Sprintf(" %.0f B/thread", row.BytesPerThread)
				}
				line(&out, "BenchmarkParker/workload=%s/contender=%s-%d %.0f %.2f ns/op %.0f p50-ns %.0f p99-ns %.2f cpu-ns/op %.4f switches/op%s",
					workload.Name, row.Contender, m.GOMAXPROCS, s.Ops, s.Time, s.P50, s.P99, s.CPU, s.Switches, extra)
			}
		}
	}
	_, err := out.WriteTo(w)
	return err
}
