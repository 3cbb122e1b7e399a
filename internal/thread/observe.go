package thread

import (
	"runtime"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/internal/reason"
)

// Branch is the way a park went through parker.c. The values are those of branch_t there.
type Branch int

// The branches, in the order in which park reaches them.
const (
	ExchangeHit Branch = iota + 1
	InterruptPending
	DeadlinePassed
	PollHit
	TrylockFailed
	RecheckHit
	CancelPending
	WaitedRelative
	WaitedAbsolute
)

func (b Branch) String() string {
	if b < ExchangeHit || b > WaitedAbsolute {
		return "Branch(" + strconv.Itoa(int(b)) + ")"
	}
	return [...]string{
		"exchange hit", "interrupt pending", "deadline passed", "poll hit", "trylock failed",
		"recheck hit", "cancel pending", "waited on the relative condvar", "waited on the absolute condvar",
	}[b-ExchangeHit]
}

// ParkEvent describes one park that Go code made.
type ParkEvent struct {
	Thread   *Record
	Blocker  any
	Absolute bool  // with Time, the arguments of parker_park
	Time     int64 // nanoseconds if relative, epoch milliseconds if absolute
	Start    time.Time
	Duration time.Duration
	Reason   reason.Reason
	Branch   Branch
}

// Observer is nil, or is called by each thread at the end of each of its parks. It must not park.
var Observer atomic.Pointer[func(ParkEvent)]

// Sleep identifies one stay of a thread on a condvar.
type Sleep struct {
	Number uint64 // counts the thread's sleeps, from 1
	Since  int64  // on the clock of Now
	Branch Branch // WaitedRelative or WaitedAbsolute
}

// Asleep reports whether the thread is on a condvar with nobody having woken it. If two calls give
// the same Sleep, the thread ran none of its caller's code between them.
func (r *Record) Asleep() (Sleep, bool) {
	defer runtime.KeepAlive(r)
	w := r.words
	sleep := Sleep{Number: w.Sleeps.Load(), Since: w.SleptAt.Load()}
	sleep.Branch = WaitedRelative + Branch(w.CurIndex.Load())
	// In this order: the thread withdraws its state before it takes a permit.
	woken := w.Permit.Load() != 0 || w.Canceled.Load() != 0
	state := w.State.Load()
	if woken || state != Waiting && state != TimedWaiting || w.Sleeps.Load() != sleep.Number {
		return Sleep{}, false
	}
	return sleep, true
}

// HasPermit reports whether the thread's permit is there.
func (r *Record) HasPermit() bool {
	defer runtime.KeepAlive(r)
	return r.words.Permit.Load() != 0
}
