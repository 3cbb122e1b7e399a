package diag_test

import (
	"bytes"
	"encoding/json"
	"runtime/trace"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/internal/testkit/actor"
)

func record(t *testing.T, threshold time.Duration, capacity int) *diag.Recorder {
	r, err := diag.StartRecorder(threshold, capacity)
	require.NoError(t, err)
	t.Cleanup(r.Stop)
	return r
}

func TestRecorderTellsEachBranch(t *testing.T) {
	r, a, blocker := record(t, 0, 100), named(t, "a"), new(int)
	a.Do(func() {
		parker.Unpark(a.Thread)
		parker.Park(blocker)
		parker.ParkNanos(nil, 0) // never reaches the Parker
		parker.SetCurrentBlocker("current")
		parker.ParkNanos(nil, time.Millisecond)
		parker.ParkUntil(blocker, time.UnixMilli(5))
		parker.ParkUntil(nil, time.UnixMilli(-5))
		a.Interrupt()
		parker.ParkContext(t.Context(), nil)
		parker.Park(nil)
	})
	events, on := r.Events(), object(blocker)
	require.Len(t, events, 6)
	assert.GreaterOrEqual(t, events[1].Duration, time.Millisecond)
	for i, want := range []diag.Event{
		{Blocker: &on, Reason: parker.Unparked, Branch: "exchange hit"},
		{Blocker: &diag.Object{Type: "string", Text: "current"}, Timeout: time.Millisecond, Reason: parker.TimedOut, Branch: "waited on the relative condvar"},
		{Blocker: &on, Until: time.UnixMilli(5), Reason: parker.TimedOut, Branch: "waited on the absolute condvar"},
		{Until: time.UnixMilli(-5), Reason: parker.TimedOut, Branch: "deadline passed"},
		{Reason: parker.Interrupted, Branch: "exchange hit"},
		{Reason: parker.Interrupted, Branch: "interrupt pending"},
	} {
		want.Thread, want.Start, want.Duration = identity(a), events[i].Start, events[i].Duration
		assert.Equal(t, want, events[i])
	}
}

func TestRecorderKeepsTheNewestAndCountsTheRest(t *testing.T) {
	r, a := record(t, 0, 3), actor.Bound(t)
	a.Do(func() {
		for d := range time.Duration(8) {
			parker.ParkNanos(nil, d+1)
		}
	})
	late := a.Go(func() { parker.Park(nil) })
	a.AwaitSleep()
	r.Stop()
	parker.Unpark(a.Thread)
	late.Wait()
	var timeouts []time.Duration
	for _, e := range r.Events() {
		timeouts = append(timeouts, e.Timeout)
	}
	assert.Equal(t, []time.Duration{6, 7, 8}, timeouts)
	assert.EqualValues(t, 5, r.Dropped())
}

func TestRecorderThresholdAndMisuse(t *testing.T) {
	r := record(t, time.Hour, 1)
	actor.Bound(t).Do(func() { parker.ParkNanos(nil, 1) })
	assert.Empty(t, r.Events())

	_, err := diag.StartRecorder(0, 1)
	assert.ErrorIs(t, err, diag.ErrRecording)
	r.Stop()
	next := record(t, 0, 1)
	r.Stop()
	actor.Bound(t).Do(func() { parker.ParkNanos(nil, 1) })
	assert.Len(t, next.Events(), 1, "a second Stop leaves the next Recorder running")

	for _, capacity := range []int{0, 1<<24 + 1} {
		_, err = diag.StartRecorder(0, capacity)
		assert.ErrorContains(t, err, "capacity")
	}
	_, err = diag.StartRecorder(-1, 1)
	assert.ErrorContains(t, err, "negative")
}

type traceEvent struct {
	Ph, Name string
	Tid      uint64
	Ts, Dur  float64
	Args     map[string]string
}

func chromeTrace(t *testing.T, r *diag.Recorder) []traceEvent {
	var out bytes.Buffer
	require.NoError(t, r.WriteChromeTrace(&out))
	var file struct{ TraceEvents []traceEvent }
	require.NoError(t, json.Unmarshal(out.Bytes(), &file))
	return file.TraceEvents
}

func TestChromeTraceShowsParksThatHaveNotEnded(t *testing.T) {
	early, late := named(t, "early"), named(t, "late")
	block(t, early, func() { parker.Park(nil) })
	before := time.Now()
	awaitTick()
	r := record(t, time.Minute, 1)
	awaitTick()
	park := late.Go(func() { parker.ParkNanos("job", time.Hour) })
	late.AwaitSleep()

	awaitTick()
	running := chromeTrace(t, r)
	awaitTick()
	require.Len(t, running, 4)
	first, second := running[1], running[3]
	assert.Equal(t, []any{early.ID(), "park (unfinished)", 0.0, "WAITING"}, []any{first.Tid, first.Name, first.Ts, first.Args["state"]})
	assert.Greater(t, must(time.ParseDuration(first.Args["parked"])).Seconds()*1e6, first.Dur, "it began before the recorder")
	assert.Equal(t, []any{"X", "park on string (unfinished)", "unfinished"}, []any{second.Ph, second.Name, second.Args["reason"]})
	assert.Positive(t, second.Ts)
	assert.Positive(t, second.Dur)
	assert.Less(t, second.Ts+second.Dur, time.Since(before).Seconds()*1e6)

	r.Stop()
	stopped := chromeTrace(t, r)
	require.Len(t, stopped, 4)
	parker.Unpark(late.Thread)
	park.Wait()
	r.Stop()
	assert.Equal(t, stopped, chromeTrace(t, r), "the timeline ends at the first Stop")
	assert.Empty(t, r.Events())
}

func TestChromeTrace(t *testing.T) {
	r, a := record(t, 0, 10), named(t, `"a"`)
	a.Do(func() { parker.ParkNanos("job", 2*time.Millisecond); parker.ParkUntil(nil, time.UnixMilli(1)) })
	events := chromeTrace(t, r)
	require.Len(t, events, 3)
	name, first, second := events[0], events[1], events[2]
	assert.Equal(t, []any{"M", a.ID(), `"a"`}, []any{name.Ph, name.Tid, name.Args["name"]})
	assert.Equal(t, []any{"X", a.ID(), "park on string", "2ms"}, []any{first.Ph, first.Tid, first.Name, first.Args["timeout"]})
	assert.InDelta(t, r.Events()[0].Duration.Seconds()*1e6, first.Dur, 0.01)
	assert.GreaterOrEqual(t, second.Ts+0.01, first.Ts+first.Dur)
	assert.Equal(t, "1970-01-01T00:00:00.001Z", second.Args["until"])
}

func TestParksAreRegionsInGoToolTrace(t *testing.T) {
	for _, d := range []time.Duration{0, 1} {
		var out bytes.Buffer
		require.NoError(t, trace.Start(&out))
		actor.Bound(t).Do(func() { parker.ParkNanos(nil, d) })
		trace.Stop()
		// In the trace's table of strings, each follows its length.
		assert.Equal(t, d > 0, bytes.Contains(out.Bytes(), []byte("\x0bparker.Park")))
	}
}
