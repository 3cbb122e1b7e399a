package diag

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// An Event is one park, like the event jdk.ThreadPark of the JVM's Flight Recorder.
type Event struct {
	Thread   Identity
	Blocker  *Object // nil if it had none
	Start    time.Time
	Duration time.Duration
	Timeout  time.Duration // what ParkNanos was given, or zero
	Until    time.Time     // what ParkUntil was given, in whole milliseconds, or zero
	Reason   parker.Reason

	// Branch is the way that the park went through parker.c: "exchange hit", "interrupt pending",
	// "deadline passed", "poll hit", "trylock failed", "recheck hit", "cancel pending", or "waited on
	// the relative condvar" or "waited on the absolute condvar". docs/hotspot.md explains each.
	Branch string
}

// A Recorder keeps the newest parks that lasted long enough. It sees the parks that Go code makes,
// in locks and callbacks too, but not calls of parker_park from C, which never enter Go. A park is
// recorded when it ends, if the Recorder ran from its start. [Recorder.WriteChromeTrace] adds those
// that have not ended.
type Recorder struct {
	threshold time.Duration
	capacity  int
	started   time.Time
	origin    int64 // started, on the clock of thread.Now
	observer  func(thread.ParkEvent)

	mu      sync.Mutex
	events  []Event // once full, a ring whose oldest is at dropped % capacity
	dropped uint64
	stopped bool
	atStop  []unfinishedPark
}

const maxCapacity = 1 << 24

// ErrRecording is returned by [StartRecorder] while another Recorder runs.
var ErrRecording = errors.New("diag: a Recorder is running already: Stop it first")

// StartRecorder records parks that last at least threshold, and keeps the newest capacity of them,
// from 1 to 16,777,216. An event takes about 200 bytes. At threshold 0 even a park that returns at
// once is recorded. The JVM's Flight Recorder uses 20 ms.
//
// While it runs, every park reads the clock twice and calls C.
func StartRecorder(threshold time.Duration, capacity int) (*Recorder, error) {
	if threshold < 0 {
		return nil, fmt.Errorf("diag: the threshold %v is negative: use 0 to record every park", threshold)
	}
	if capacity < 1 || capacity > maxCapacity {
		return nil, fmt.Errorf("diag: the capacity %d is not from 1 to %d", capacity, maxCapacity)
	}
	r := &Recorder{threshold: threshold, capacity: capacity, origin: thread.Now(), started: time.Now()}
	r.observer = r.record
	if !thread.Observer.CompareAndSwap(nil, &r.observer) {
		return nil, ErrRecording
	}
	return r, nil
}

// Stop ends the recording and keeps the events. A second Stop does nothing.
func (r *Recorder) Stop() {
	thread.Observer.CompareAndSwap(&r.observer, nil)
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.stopped {
		r.stopped, r.atStop = true, unfinishedParks()
	}
}

// Events returns a copy of the events so far, in the order in which they ended.
func (r *Recorder) Events() []Event {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.ordered()
}

func (r *Recorder) ordered() []Event {
	oldest := r.oldest()
	return slices.Concat(r.events[oldest:], r.events[:oldest])
}

// Dropped returns how many events have made way for newer ones.
func (r *Recorder) Dropped() uint64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.dropped
}

// timeline returns the parks that have ended and those that have not. None is in both, since a park is
// recorded under mu, and only after its sleep.
func (r *Recorder) timeline() ([]Event, []unfinishedPark) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stopped {
		return r.ordered(), r.atStop
	}
	return r.ordered(), unfinishedParks()
}

func (r *Recorder) oldest() uint64 {
	if r.dropped == 0 {
		return 0
	}
	return r.dropped % uint64(r.capacity)
}

func (r *Recorder) record(park thread.ParkEvent) {
	if park.Duration < r.threshold {
		return
	}
	event := Event{
		Thread:  Identity{park.Thread.ID(), park.Thread.Identity().Name},
		Blocker: describe(park.Blocker), Start: park.Start, Duration: park.Duration,
		Reason: park.Reason, Branch: park.Branch.String(),
	}
	if park.Absolute {
		event.Until = time.UnixMilli(park.Time)
	} else {
		event.Timeout = time.Duration(park.Time)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.stopped:
	case len(r.events) < r.capacity:
		r.events = append(r.events, event)
	default:
		r.events[r.oldest()] = event
		r.dropped++
	}
}
