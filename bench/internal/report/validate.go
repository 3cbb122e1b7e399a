package report

import (
	"errors"
	"fmt"
	"slices"
)

// The limits of a stored report. No run that fits in maxFileSize comes near the others.
const (
	maxFileSize = 64 << 20
	maxText     = 64 << 10 // bytes in a string
	maxList     = 1000     // entries in a list, as in -rounds
	maxFields   = 64       // in an object
	maxValues   = 8 << 20
	maxObjects  = 1 << 19
	maxRows     = 5000 // lists and objects down to rowDepth
	rowDepth    = 5
	maxName     = 100
	maxPeers    = 8
	maxNumber   = 1e18
	minNumber   = 1e-9 // but for 0, so that every ratio is finite
)

// checkSize bounds the memory that decoding valid JSON will take: there, the three bytes "{}," can
// become a row of two hundred.
func checkSize(text []byte) error {
	var room []int // the entries that each open list or object may still have
	var values, objects, rows int
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			start := i
			for i++; text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
			if i-start > maxText {
				return fmt.Errorf("the string at byte %d is longer than the limit of 64 KiB", start)
			}
		case '{', '[':
			if room = append(room, maxList); text[i] == '{' {
				room[len(room)-1] = maxFields
				objects++
			}
			if len(room) <= rowDepth {
				rows++
			}
		case '}', ']':
			room = room[:len(room)-1]
		case ',':
			values++
			if room[len(room)-1]--; room[len(room)-1] == 0 {
				return fmt.Errorf("at byte %d it passes the limit of %d entries in a list or %d in an object", i, maxList, maxFields)
			}
		}
		if values > maxValues || objects > maxObjects || rows > maxRows {
			return fmt.Errorf("at byte %d it passes the limit of %d rows, %d objects or %d values", i, maxRows, maxObjects, maxValues)
		}
	}
	return nil
}

func (r *Report) validate() error {
	if m := r.Machine; m.CPUs < 1 || m.GOMAXPROCS < 1 || m.Go == "" {
		return errors.New("its machine lacks cpus, gomaxprocs or go")
	}
	if len(r.Workloads) == 0 && len(r.Notes) == 0 { // a run that had to leave out every row says why
		return errors.New("it has no workloads")
	}
	names := nameSet{}
	for i, w := range r.Workloads {
		if err := names.add(w.Name); err != nil {
			return fmt.Errorf("workload %d %w", i+1, err)
		}
		if err := w.validate(); err != nil {
			return fmt.Errorf("workload %q: %w", w.Name, err)
		}
	}
	return nil
}

type nameSet map[string]bool

func (s nameSet) add(name string) error {
	switch {
	case name == "":
		return errors.New("has no name")
	case len(name) > maxName:
		return fmt.Errorf("has a name of more than %d bytes", maxName)
	case s[name]:
		return fmt.Errorf("repeats the name %q", name)
	}
	s[name] = true
	return nil
}

func (w Workload) validate() error {
	switch {
	case len(w.Rows) == 0:
		return errors.New("it has no rows")
	case len(w.Peers) > maxPeers:
		return fmt.Errorf("it has more than %d peers", maxPeers)
	}
	peers, figures, contenders := nameSet{}, nameSet{}, nameSet{}
	for i, peer := range w.Peers {
		if err := peers.add(peer); err != nil {
			return fmt.Errorf("peer %d %w", i+1, err)
		}
	}
	for _, f := range w.Figures {
		if figureTitles[f] == "" || figures.add(string(f)) != nil {
			return fmt.Errorf("the figure %.40q is unknown or repeated", f)
		}
	}
	for i, row := range w.Rows {
		if err := contenders.add(row.Contender); err != nil {
			return fmt.Errorf("row %d %w", i+1, err)
		}
		if err := row.validate(); err != nil {
			return fmt.Errorf("row %q %w", row.Contender, err)
		}
		for peer := range row.Ratios {
			if !peers[peer] {
				return fmt.Errorf("row %q has a ratio to %.100q, which is not among the peers", row.Contender, peer)
			}
		}
	}
	return nil
}

func (r Row) validate() error {
	if len(r.Rounds) == 0 {
		return errors.New("has no rounds")
	}
	if r.Median.Ops == 0 && r.Median.Time == 0 {
		return errors.New("has no median")
	}
	if err := r.Median.validate(); err != nil {
		return fmt.Errorf("has a median %w", err)
	}
	for i, round := range r.Rounds {
		if err := round.validate(); err != nil {
			return fmt.Errorf("has a round %d %w", i+1, err)
		}
	}
	for _, ratio := range r.Ratios {
		if outOfRange(ratio) {
			return errors.New("has a ratio that is negative or out of range")
		}
	}
	for _, c := range r.Comparisons {
		if c.Ratio <= 0 || slices.ContainsFunc([]float64{c.Ratio, c.Low, c.High}, outOfRange) || c.Low > c.Ratio || c.HasInterval() && c.High < c.Ratio {
			return errors.New("has a comparison with no ratio, or with one outside its interval")
		}
	}
	if outOfRange(max(r.BytesPerThread, -r.BytesPerThread)) { // a process may shrink
		return errors.New("has resident_bytes_per_thread out of range")
	}
	return nil
}

func (s Sample) validate() error {
	if s.Ops == 0 || s.Time == 0 {
		return errors.New("without ops or time_ns")
	}
	if slices.ContainsFunc([]float64{s.Ops, s.Time, s.P50, s.P99, s.CPU, s.Switches}, outOfRange) || slices.ContainsFunc(s.Shares, outOfRange) {
		return errors.New("with a number that is negative or out of range")
	}
	return nil
}

func outOfRange(x float64) bool { return x != 0 && (x < minNumber || x > maxNumber) }
