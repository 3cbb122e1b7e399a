package main

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/go-parker/parker/bench/internal/report"
)

// A question is what users run the benchmark to learn. Its answers are pairs of rows.
type question struct {
	text    string
	answers []answer
}

type answer struct {
	job, workload, ours, peer string
}

var questions = []question{
	{"Is the C Parker faster than the native Go one?", []answer{
		{"hop, same CPU", "pingpong-same-cpu", "exact", "native"},
		{"hop, two CPUs", "pingpong-two-cpus", "exact", "native"},
		{"hop, two CPUs", "pingpong-two-cpus", "adaptive", "native"},
		{"hop, not pinned", "pingpong", "exact", "native"},
		{"hop, not pinned", "pingpong", "adaptive", "native"},
	}},
	{"Is it faster than HotSpot's?", []answer{
		{"own unpark and park", "own", "exact", "hotspot"},
		{"hop, same CPU", "pingpong-same-cpu", "exact", "hotspot"},
		{"hop, two CPUs", "pingpong-two-cpus", "exact", "hotspot"},
		{"hop, two CPUs", "pingpong-two-cpus", "adaptive", "hotspot"},
		{"hop, not pinned", "pingpong", "exact", "hotspot"},
		{"hop, not pinned", "pingpong", "adaptive", "hotspot"},
	}},
	{"Is a bound thread faster than a callback that asks a goroutine?", []answer{
		{"round trip, two CPUs", "c-to-go-two-cpus", "exact", "callback"},
		{"round trip, two CPUs", "c-to-go-two-cpus", "adaptive", "callback"},
		{"round trip, not pinned", "c-to-go", "exact", "callback"},
		{"round trip, not pinned", "c-to-go", "adaptive", "callback"},
		{"1 ms apart, two CPUs", "c-to-go-sparse-two-cpus", "adaptive", "callback"},
		{"1 ms apart, not pinned", "c-to-go-sparse", "adaptive", "callback"},
	}},
	{"Is it faster than a callback that needs no goroutine?", []answer{
		{"round trip, two CPUs", "c-to-go-two-cpus", "adaptive", "bare-callback"},
		{"round trip, not pinned", "c-to-go", "adaptive", "bare-callback"},
	}},
	{"Is package wake faster than a callback with a new cgo.Handle and channel?", []answer{
		{"request, 1 goroutine", "complete-1", "wake", "handle"},
		{"request, 1,000 goroutines", "complete-1000", "wake", "handle"},
	}},
	{"Is it faster than a callback that reuses them?", []answer{
		{"request, 1 goroutine", "complete-1", "wake", "handle-reused"},
		{"request, 1,000 goroutines", "complete-1000", "wake", "handle-reused"},
	}},
	{"Is a port faster than a callback that reuses buffers, or sends arrays?", []answer{
		{"64 bytes, reused buffers", "port-64-1", "port", "chan-reused"},
		{"64 bytes, arrays", "port-64-1", "port", "chan-array"},
	}},
	{"Is package executor faster than a channel to a locked goroutine?", []answer{
		{"call, 1 caller", "call-1", "executor", "locked-channel"},
		{"call, 8 callers", "call-8", "executor", "locked-channel"},
		{"calls 1 ms apart", "call-sparse", "executor", "locked-channel"},
		{"event loop, 8 callers", "call-hosted-8", "hosted", "hosted-channel"},
	}},
}

// withAnswers ends a table with the answers that the run holds, and the reasons to doubt them.
func withAnswers(table func(*report.Report, io.Writer) error) func(*report.Report, io.Writer) error {
	return func(r *report.Report, w io.Writer) error {
		if err := table(r, w); err != nil {
			return err
		}
		out := bufio.NewWriter(w)
		if lines := answerLines(r); lines != "" {
			fmt.Fprint(out, "\nAnswers from this run, with our time and then the other's\n", lines)
		}
		if len(r.Cautions()) > 0 {
			fmt.Fprintln(out)
			writeCautions(r, out)
		}
		return out.Flush()
	}
}

func writeCautions(r *report.Report, w io.Writer) {
	for _, caution := range r.Cautions() {
		report.Wrap(w, "warning: ", caution)
	}
}

func answerLines(r *report.Report) string {
	var all strings.Builder
	for _, q := range questions {
		heading := q.text + "\n"
		for _, a := range q.answers {
			ours, _ := r.Find(a.workload, a.ours)
			peer, _ := r.Find(a.workload, a.peer)
			if c, ok := report.Compare(ours, peer, report.Time); ok {
				fmt.Fprintf(&all, "%s  %-25s %-9s %7s  %7s  %s\n", heading, a.job, a.ours,
					report.Duration(ours.Median.Time), report.Duration(peer.Median.Time), verdict(c))
				heading = ""
			}
		}
	}
	return all.String()
}

func verdict(c report.Comparison) string {
	switch {
	case !c.HasInterval():
		return "~ too few rounds"
	case !c.Differs():
		return "~ no clear difference"
	case c.Ratio < 1:
		return "yes, " + report.ThreeDigits(1/c.Ratio) + " times faster"
	}
	return "no, " + report.ThreeDigits(c.Ratio) + " times slower"
}
