package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/go-parker/parker/bench/internal/report"
)

// A run gives the cells of tables, and notes each row that it was asked for and lacks.
type run struct {
	*report.Report
	missing *[]error
}

func (r run) row(workload, contender string) report.Row {
	row, found := r.Find(workload, contender)
	if !found {
		*r.missing = append(*r.missing, fmt.Errorf("docs/results has no row of %s in %s: run bench/publish", contender, workload))
	}
	return row
}

// values gives one figure of each contender. The name "" gives an empty cell.
func (r run) values(workload string, f report.Figure, contenders ...string) string {
	return each(contenders, func(c string) string { return report.Duration(f.Of(r.row(workload, c).Median)) })
}

func (r run) times(workload string, contenders ...string) string {
	return r.values(workload, report.Time, contenders...)
}

func (r run) memory(workload string, contenders ...string) string {
	return each(contenders, func(c string) string { return report.ThreeDigits(r.row(workload, c).BytesPerThread/1024) + " KiB" })
}

func each(contenders []string, cell func(contender string) string) string {
	cells := make([]string, len(contenders))
	for i, c := range contenders {
		if c != "" {
			cells[i] = cell(c)
		}
	}
	return strings.Join(cells, " | ")
}

// ratio gives ours over the peer's, in bold if we lose by a significant amount.
func (r run) ratio(workload string, f report.Figure, ours, peer string) string {
	c, ok := report.Compare(r.row(workload, ours), r.row(workload, peer), f)
	switch {
	case !ok:
		return "-"
	case c.Differs() && c.Ratio > 1:
		return "**" + c.String() + "**"
	}
	return strings.Replace(c.String(), "~", `\~`, 1) // two in a row would strike through
}

// versus gives three cells: ours, the peer's, and the ratio.
func (r run) versus(workload string, f report.Figure, ours, peer string) string {
	return r.values(workload, f, ours, peer) + " | " + r.ratio(workload, f, ours, peer)
}

// better returns whichever of the peers has the lowest figure.
func (r run) better(workload string, f report.Figure, peers ...string) string {
	return slices.MinFunc(peers, func(a, b string) int {
		return cmp.Compare(f.Of(r.row(workload, a).Median), f.Of(r.row(workload, b).Median))
	})
}

// A table is Markdown.
type table struct{ strings.Builder }

func newTable(heading string) *table {
	t := new(table)
	t.add(heading)
	t.WriteString(strings.Repeat("|---", strings.Count(heading, "|")+1) + "|\n")
	return t
}

func (t *table) add(cells ...string) { fmt.Fprintf(t, "| %s |\n", strings.Join(cells, " | ")) }
