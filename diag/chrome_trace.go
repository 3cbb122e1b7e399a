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
	Category string         `json:"cat"`
	Process  int            `json:"pid"`
	Thread   uint64         `json:"tid"`
	Start    float64        `json:"ts"`
	Duration float64        `json:"dur"`
	Args     map[string]any `json:"args"`
}

func microseconds(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }

// WriteChromeTrace writes the events so far as a timeline for Perfetto or chrome://tracing, with a
// track for each thread and a span for each park.
//
// Each thread that is asleep in a park now, or was at Stop, gets a last span up to that moment, whose
// name ends in "(unfinished)". That holds whatever the threshold, and also for a park that began in C or
// before the Recorder.
func (r *Recorder) WriteChromeTrace(w io.Writer) error {
	defer guardStandardStream(w)()
	events, unfinished := r.timeline()
	t := timeline{events: []traceEvent{}, named: map[uint64]bool{}, process: os.Getpid()}
	for _, e := range events {
		span := t.addPark(e.Thread, e.Blocker, e.Start.Sub(r.started), e.Duration)
		span.Args["reason"], span.Args["branch"] = e.Reason.String(), e.Branch
		if e.Timeout != 0 {
			span.Args["timeout"] = e.Timeout.String()
		}
		if !e.Until.IsZero() {
			span.Args["until"] = e.Until.UTC().Format(time.RFC3339Nano)
		}
	}
	for _, park := range unfinished {
		start := max(park.sleep.Since, r.origin)
		span := t.addPark(park.thread, park.blocker, time.Duration(start-r.origin), time.Duration(park.seen-start))
		span.Name += " (unfinished)"
		span.Args["reason"], span.Args["branch"] = "unfinished", park.sleep.Branch.String()
		span.Args["state"], span.Args["parked"] = park.state, time.Duration(park.seen-park.sleep.Since).String()
	}
	return json.NewEncoder(w).Encode(map[string]any{
		"traceEvents": t.events, "displayTimeUnit": "ns", "otherData": map[string]any{"dropped": r.Dropped()},
	})
}

type timeline struct {
	events  []traceEvent
	named   map[uint64]bool
	process int
}

// addPark returns the span, which is valid until the next call.
func (t *timeline) addPark(who Identity, blocker *Object, start, duration time.Duration) *traceEvent {
	if !t.named[who.ID] {
		t.named[who.ID] = true
		t.events = append(t.events, traceEvent{
			Phase: "M", Name: "thread_name", Category: "__metadata", Process: t.process, Thread: who.ID,
			Args: map[string]any{"name": who.Name},
		})
	}
	span := traceEvent{
		Phase: "X", Name: "park", Category: "parker", Process: t.process, Thread: who.ID,
		Start: microseconds(start), Duration: microseconds(duration), Args: map[string]any{},
	}
	if blocker != nil {
		span.Name, span.Args["blocker"] = "park on "+blocker.Type, blocker.String()
	}
	t.events = append(t.events, span)
	return &t.events[len(t.events)-1]
}
