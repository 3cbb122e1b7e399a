package report

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"
)

// WriteTable writes the report for people, with the compared figures and their ratios.
func (r *Report) WriteTable(w io.Writer) error { return r.writeTables(w, Workload.narrowTables) }

// WriteWideTable is WriteTable with every column, however wide that makes it.
func (r *Report) WriteWideTable(w io.Writer) error { return r.writeTables(w, Workload.wideTables) }

func (r *Report) writeTables(w io.Writer, tables func(Workload) [][]column) error {
	out := bufio.NewWriter(w)
	m := r.Machine
	Wrap(out, "machine: ", fmt.Sprintf("%s, %s, %s %s %s", m.CPU, m.CPUCount(), m.OS, m.Kernel, m.Arch))
	Wrap(out, "go:      ", fmt.Sprintf("%s, GOMAXPROCS=%d, %s", m.Go, m.GOMAXPROCS, m.Libc))
	if m.JVM != "" {
		Wrap(out, "jvm:     ", m.JVM)
	}
	for _, note := range r.Notes {
		Wrap(out, "note:    ", note)
	}
	Wrap(out, "", "Medians of interleaved rounds; lower is better. In brackets is each ratio's 95% "+
		"confidence interval, and ~ marks a difference that is not significant.")
	for _, workload := range r.Workloads {
		fmt.Fprintln(out)
		Wrap(out, "", workload.Name+": "+workload.Measure)
		if workload.Note != "" {
			Wrap(out, "", workload.Note)
		}
		if workload.Latency != "" && slices.ContainsFunc(slices.Concat(tables(workload)...), column.isLatency) {
			Wrap(out, "", "p50 and p99: "+workload.Latency)
		}
		for _, columns := range tables(workload) {
			workload.writeTable(out, columns)
		}
	}
	return out.Flush()
}

// Cautions returns the reasons not to trust the run: its warnings, and too few rounds.
func (r *Report) Cautions() []string {
	fewest := EnoughRounds
	for _, w := range r.Workloads {
		for _, row := range w.Rows {
			fewest = min(fewest, len(row.Rounds))
		}
	}
	if fewest == EnoughRounds {
		return r.Warnings
	}
	return append(slices.Clone(r.Warnings),
		fmt.Sprintf("too few rounds (%d) to tell a difference from noise: use -rounds %d or more", fewest, EnoughRounds))
}

type column struct {
	title string
	cell  func(Row) string
	left  bool
}

func (c column) isLatency() bool { return c.title == figureTitles[P50] || c.title == figureTitles[P99] }

func figureColumn(f Figure) column {
	return column{title: figureTitles[f], cell: func(r Row) string { return Duration(f.Of(r.Median)) }}
}

func ratioColumn(title, peer string, f Figure) column {
	return column{title: title + " " + Printable(peer), left: true, cell: func(r Row) string {
		c, ok := r.Against(peer, f)
		switch {
		case r.Contender == peer:
			return " 1"
		case !ok:
			return " -"
		case c.Differs():
			return " " + c.String()
		}
		return c.String()
	}}
}

// comparedPeers leaves out those that did not run.
func (w Workload) comparedPeers() []string {
	return slices.DeleteFunc(slices.Clone(w.Peers), func(peer string) bool {
		return !slices.ContainsFunc(w.Rows, func(r Row) bool { return r.Ratios[peer] > 0 })
	})
}

// narrowTables has a table for each figure, and another whenever a ratio would not fit on the line.
func (w Workload) narrowTables() (tables [][]column) {
	for _, f := range w.Compared() {
		columns := []column{figureColumn(f)}
		for _, peer := range w.comparedPeers() {
			next := ratioColumn(" vs", peer, f)
			if len(columns) > 1 && w.width(columns...)+len(gap)+w.cellWidth(next) > Width {
				tables, columns = append(tables, columns), []column{figureColumn(f)}
			}
			columns = append(columns, next)
		}
		tables = append(tables, columns)
	}
	return tables
}

func (w Workload) wideTables() [][]column {
	columns := []column{
		figureColumn(Time), {title: "spread", cell: spread}, figureColumn(P50), figureColumn(P99), figureColumn(CPU),
		{title: "switches/op", cell: func(r Row) string {
			if r.Median.CPU == 0 { // the two are measured together
				return "-"
			}
			return fmt.Sprintf("%.2f", r.Median.Switches)
		}},
	}
	if slices.ContainsFunc(w.Rows, func(r Row) bool { return len(r.Median.Shares) > 0 }) {
		columns = append(columns,
			column{title: "Mops/s", cell: func(r Row) string { return ThreeDigits(1000 / r.Median.Time) }},
			column{title: "shares", cell: Row.ShareRange})
	}
	if slices.ContainsFunc(w.Rows, func(r Row) bool { return r.BytesPerThread != 0 }) {
		columns = append(columns, column{title: "KiB/thread", cell: func(r Row) string { return ThreeDigits(r.BytesPerThread / 1024) }})
	}
	for _, f := range w.Compared() {
		title := " vs"
		if f != Time {
			title = " " + figureTitles[f] + title
		}
		for _, peer := range w.comparedPeers() {
			columns = append(columns, ratioColumn(title, peer, f))
		}
	}
	return [][]column{columns}
}

// spread is half the range of the rounds.
func spread(r Row) string {
	if len(r.Rounds) < 2 {
		return "-"
	}
	fastest, slowest := r.Range(Time)
	return fmt.Sprintf("±%.0f%%", 50*(slowest-fastest)/r.Median.Time)
}

const gap = "  "

var nameColumn = column{left: true, cell: func(r Row) string { return Printable(r.Contender) }}

func (w Workload) cellWidth(c column) int {
	width := utf8.RuneCountInString(c.title)
	for _, row := range w.Rows {
		width = max(width, utf8.RuneCountInString(c.cell(row)))
	}
	return width
}

func (w Workload) width(columns ...column) (total int) {
	for _, c := range append(columns, nameColumn) {
		total += len(gap) + w.cellWidth(c)
	}
	return total
}

func (w Workload) writeTable(out io.Writer, columns []column) {
	lines := make([]string, 1+len(w.Rows))
	for _, c := range slices.Insert(columns, 0, nameColumn) {
		width := w.cellWidth(c)
		if c.left {
			width = -width
		}
		lines[0] += fmt.Sprintf("%s%*s", gap, width, c.title)
		for i, row := range w.Rows {
			lines[i+1] += fmt.Sprintf("%s%*s", gap, width, c.cell(row))
		}
	}
	for _, text := range lines {
		line(out, "%s", text)
	}
}
