package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// WriteGo writes every round in Go's benchmark format, for benchstat.
func (r *Report) WriteGo(w io.Writer) error {
	out := bufio.NewWriter(w)
	m := r.Machine
	for _, setting := range [][2]string{
		{"goos", m.OS}, {"goarch", m.Arch}, {"pkg", "github.com/go-parker/parker/bench"}, {"cpu", m.CPU},
		{"go", m.Go}, {"libc", m.Libc}, {"jvm", m.JVM}, {"note", strings.Join(r.Notes, "; ")},
		{"warning", strings.Join(r.Warnings, "; ")},
	} {
		if setting[1] != "" {
			line(out, "%s: %s", setting[0], setting[1])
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
				line(out, "BenchmarkParker/workload=%s/contender=%s-%d %.0f %.2f ns/op %.0f p50-ns %.0f p99-ns %.2f cpu-ns/op %.4f switches/op%s",
					workload.Name, row.Contender, m.GOMAXPROCS, s.Ops, s.Time, s.P50, s.P99, s.CPU, s.Switches, extra)
			}
		}
	}
	return out.Flush()
}
