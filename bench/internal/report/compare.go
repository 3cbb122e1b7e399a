package report

import (
	"math"
	"slices"

	"golang.org/x/perf/benchmath"
)

// A Figure is a field of a Sample that contenders can be compared by.
type Figure string

// The figures, by their names in the stored form.
const (
	Time Figure = "time_ns"
	P50  Figure = "p50_ns"
	P99  Figure = "p99_ns"
	CPU  Figure = "cpu_ns"
)

var figureTitles = map[Figure]string{Time: "time", P50: "p50", P99: "p99", CPU: "CPU/op"}

// Of returns the figure's value in s, which is 0 if it was not measured.
func (f Figure) Of(s Sample) float64 {
	switch f {
	case Time:
		return s.Time
	case P50:
		return s.P50
	case P99:
		return s.P99
	case CPU:
		return s.CPU
	}
	return 0
}

const (
	confidence = 0.95

	// EnoughRounds is the least that can give an interval at that confidence.
	EnoughRounds = 6
)

// A Comparison is one figure of a row over the same figure of a peer.
type Comparison struct {
	Peer   string  `json:"peer"`
	Figure Figure  `json:"figure"`
	Ratio  float64 `json:"ratio"`         // of the medians
	Low    float64 `json:"low,omitempty"` // with High, the 95% interval; both are 0 if the rounds are too few
	High   float64 `json:"high,omitempty"`
}

// HasInterval reports whether there were enough rounds for an interval.
func (c Comparison) HasInterval() bool { return c.High > 0 }

// Differs reports whether the difference from the peer is significant.
func (c Comparison) Differs() bool { return c.HasInterval() && (c.Low > 1 || c.High < 1) }

// Compare takes the interval from the ratios within each round, in which the two ran side by side, so
// that a drift in the machine's speed cancels. It reports false if either lacks the figure.
func Compare(row, peer Row, f Figure) (Comparison, bool) {
	ours, theirs := f.Of(row.Median), f.Of(peer.Median)
	if ours <= 0 || theirs <= 0 {
		return Comparison{}, false
	}
	c := Comparison{Peer: peer.Contender, Figure: f, Ratio: Round(ours / theirs)}
	var ratios []float64
	for i := range min(len(row.Rounds), len(peer.Rounds)) {
		if ratio := f.Of(row.Rounds[i]) / f.Of(peer.Rounds[i]); ratio > 0 && !math.IsInf(ratio, 0) {
			ratios = append(ratios, ratio)
		}
	}
	if len(ratios) >= EnoughRounds {
		median := benchmath.AssumeNothing.Summary(benchmath.NewSample(ratios, &benchmath.DefaultThresholds), confidence)
		// The ratio of the medians can lie just outside the interval of the median ratio.
		c.Low, c.High = min(Round(median.Lo), c.Ratio), max(Round(median.Hi), c.Ratio)
	}
	return c, true
}

// Compared returns the figures that the workload's ratios are taken of.
func (w Workload) Compared() []Figure {
	if len(w.Figures) == 0 {
		return []Figure{Time}
	}
	return w.Figures
}

func (w Workload) compareWithPeers(row Row) (all []Comparison) {
	for _, peer := range w.Rows {
		if peer.Contender == row.Contender || !slices.Contains(w.Peers, peer.Contender) {
			continue
		}
		for _, f := range w.Compared() {
			if c, ok := Compare(row, peer, f); ok {
				all = append(all, c)
			}
		}
	}
	return all
}

// Against returns the row's comparison with one of its workload's peers.
func (r Row) Against(peer string, f Figure) (Comparison, bool) {
	for _, c := range slices.Concat(r.Comparisons, r.derived) {
		if c.Peer == peer && c.Figure == f {
			return c, true
		}
	}
	ratio, ok := r.Ratios[peer]
	return Comparison{Peer: peer, Figure: f, Ratio: ratio}, ok && f == Time
}
