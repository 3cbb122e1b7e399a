package diag

import (
	"encoding/json"
	"io"
	"os"
	"time"
)

// traceEvent is an entry in Chrome's Trace Event Format, whose times are microseconds.
type traceEvent struct {
	Phase    string         `json:"ph"` // X is a span, M a name
	Name     string         `json:"name"`
	Process  int            `json:"pid"`
	Thread   uint64         `json:"tid"`
	Start    float64        `json:"ts"`
	Duration float64        `json:"dur"`
	Args     map[string]any `json:"args"`
}

func microseconds(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }

// WriteChromeTrace writes the events so far as a timeline for Perfetto or chrome://tracing, with a
// track for each thread and a span for each park.
func (r *Recorder) WriteChromeTrace(w io.Writer) error {
	trace, named, pid := []traceEvent{}, map[uint64]bool{}, os.Getpid()
	for _, e := range r.Events() {
		if !named[e.Thread.ID] {
			named[e.Thread.ID] = true
			trace = append(trace, traceEvent{
				Phase: "M", Name: "thread_name", Process: pid, Thread: e.Thread.ID, Args: map[string]any{"name": e.Thread.Name},
			})
		}
		span := traceEvent{
			Phase: "X", Name: "park", Process: pid, Thread: e.Thread.ID,
			Start: microseconds(e.Start.Sub(r.started)), Duration: microseconds(e.Duration),
			Args: map[string]any{"reason": e.Reason.String(), "branch": e.Branch},
		}
		if e.Blocker != nil {
			span.Name, span.Args["blocker"] = "park on "+e.Blocker.Type, e.Blocker.String()
		}
		if e.Timeout != 0 {
			span.Args["timeout"] = e.Timeout.String()
		}
		if !e.Until.IsZero() {
			span.Args["until"] = e.Until.UTC().Format(time.RFC3339Nano)
		}
		trace = append(trace, span)
	}
	return json.NewEncoder(w).Encode(map[string]any{
		"traceEvents": trace, "displayTimeUnit": "ns", "otherData": map[string]any{"dropped": r.Dropped()},
	})
}
