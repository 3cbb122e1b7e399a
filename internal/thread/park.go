package thread

import (
	"context"
	"errors"
	"math"
	"runtime"
	"runtime/trace"
	"time"

	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/internal/reason"
)

// The calls of package parker, which documents them. Only the thread itself may park or clear its flag.

// ErrInterrupted is parker.ErrInterrupted.
var ErrInterrupted = errors.New("parker: thread was interrupted")

// Park takes the arguments of parker_park. It does step 1 of HotSpot's park in Go, on the C word, so
// that a permit costs no cgo call.
func (r *Record) Park(blocker any, absolute bool, time int64) reason.Reason {
	if Observer.Load() == nil && r.words.Permit.Swap(0) != 0 {
		return r.foundPermit(blocker)
	}
	return r.parkSlow(context.Background(), blocker, absolute, time)
}

// EpochMillis is the time of an absolute Park.
func EpochMillis(deadline time.Time) int64 {
	const limit = math.MaxInt64/1000 - 1 // seconds whose milliseconds fit
	return min(max(deadline.Unix(), -limit), limit)*1000 + int64(deadline.Nanosecond()+999_999)/1e6
}

// ParkContext is an untimed Park until ctx is done.
func (r *Record) ParkContext(ctx context.Context, blocker any) reason.Reason {
	if Observer.Load() == nil && r.words.Permit.Swap(0) != 0 {
		return r.foundPermit(blocker)
	}
	switch {
	case ctx.Err() != nil:
		r.words.Canceled.Store(1)
		defer r.words.Canceled.Store(0)
	case ctx.Done() != nil:
		ctx = contexts.Steady(ctx)
		r.canceling.Lock()
		defer r.stopCancel(context.AfterFunc(ctx, r.cancelPark))
	}
	return r.parkSlow(ctx, blocker, false, 0)
}

// cancelPark is an unpark that stores to another word than the permit.
func (r *Record) cancelPark() {
	r.words.Canceled.Store(1)
	binding.WakeSleeper(r.words)
	r.canceling.Unlock()
}

// stopCancel waits out a cancelPark that has begun, which could otherwise hit the next park.
func (r *Record) stopCancel(stop func() bool) {
	if !stop() {
		r.canceling.Lock()
		r.words.Canceled.Store(0)
	}
	r.canceling.Unlock()
}

func (r *Record) foundPermit(blocker any) reason.Reason {
	r.race.tookPermit()
	if blocker != nil && r.blocker != nil {
		r.SetBlocker(nil)
	}
	if r.words.Interrupted.Load() != 0 {
		return reason.Interrupted
	}
	return reason.Unparked
}

// parkSlow runs all of park in parker.c. Package diag finds a thread's stack by this frame.
//
//go:noinline
func (r *Record) parkSlow(ctx context.Context, blocker any, absolute bool, when int64) reason.Reason {
	r.Trim()
	if blocker != nil {
		r.SetBlocker(blocker)
	}
	var start time.Time
	observer := Observer.Load()
	if observer != nil {
		start = time.Now()
	}
	region := trace.StartRegion(ctx, "parker.Park")

	why, branch := binding.Park(r.words, absolute, when)

	region.End()
	r.race.parked()
	if why == reason.Spurious && ctx.Err() != nil {
		why = reason.Canceled
	}
	if observer != nil {
		(*observer)(ParkEvent{
			Thread: r, Blocker: r.blocker, Absolute: absolute, Time: when,
			Start: start, Duration: time.Since(start), Reason: why, Branch: branch,
		})
	}
	if blocker != nil {
		r.SetBlocker(nil)
	}
	return why
}

// Unpark provides the permit. Its Adaptive case is unpark_lock_free in parker.c.
func (r *Record) Unpark() {
	r.race.release()
	if w := r.words; w.Mode.Load() != Adaptive {
		binding.Unpark(w)
	} else if w.Permit.Swap(1) == 0 && w.MaySleep.Load() != 0 {
		binding.WakeSleeper(w)
	}
	runtime.KeepAlive(r)
}

// Interrupt sets the flag and then unparks.
func (r *Record) Interrupt() {
	r.race.release()
	r.words.Interrupted.Store(1)
	r.Unpark()
}

// IsInterrupted reads the flag.
func (r *Record) IsInterrupted() bool {
	set := r.words.Interrupted.Load() != 0
	if set {
		r.race.acquire()
	}
	runtime.KeepAlive(r)
	return set
}

// ClearInterrupt clears the flag and reports whether it was set.
func (r *Record) ClearInterrupt() bool { return r.IsInterrupted() && r.words.Interrupted.Swap(0) != 0 }
