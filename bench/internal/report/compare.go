package report

import "slices"

// A Figure is a field of a Sample that contenders can be compared by.
type Figure string

// The figures, by their names in the stored form.
const (
	Time Figure = "time_ns"
	P50  Figure = "p50_ns"
	P99  Figure = "p99_ns"
	CPU  Figure = "cpu_ns"
)

var figureTitles = map[Figure]string{Time: "time", P50: "p50", P99: "p99", CPU: "CPU"}

// Of returns the figure's value in s.
func (f Figure) Of(s Sample) float64 {
	return map[Figure]float64{Time: s.Time, P50: s.P50, P99: s.P99, CPU: s.CPU}[f]
}

// A Comparison is one figure of a row over the same figure of a peer.
type Comparison struct {
	Peer   string  `json:"peer"`
	Figure Figure  `json:"figure"`
	Ratio  float64 `json:"ratio"` // of the medians
}

func (w Workload) figures() []Figure {
	if len(w.Figures) == 0 {
		return []Figure{Time}
	}
	return w.Figures
}

func (w *Workload) compare() {
	for i := range w.Rows {
		row := &w.Rows[i]
		row.Comparisons = nil
		for _, peer := range w.Rows {
			for _, f := range w.figures() {
				if slices.Contains(w.Peers, peer.Contender) && f.Of(peer.Median) > 0 {
					row.Comparisons = append(row.Comparisons, Comparison{peer.Contender, f, f.Of(row.Median) / f.Of(peer.Median)})
				}
			}
		}
	}
}

// Against returns the row's comparison with a peer by one figure.
func (r Row) Against(peer string, f Figure) (Comparison, bool) {
	for _, c := range r.Comparisons {
		if c.Peer == peer && c.Figure == f {
			return c, true
		}
	}
	ratio, ok := r.Ratios[peer]
	return Comparison{Peer: peer, Figure: f, Ratio: ratio}, ok && f == Time
}
