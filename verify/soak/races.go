//go:build linux

package main

import (
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// A race is something that the soak exists for, and so must see happen.
type race struct {
	name string
	seen atomic.Int64
}

var races []*race

// newRace is for package variables.
func newRace(name string) *race {
	r := &race{name: name}
	races = append(races, r)
	return r
}

var (
	trylockFailed     = newRace("parks failed their trylock")
	recheckHit        = newRace("parks found the permit at the recheck")
	cancelBeforeSleep = newRace("parks found a cancel at the recheck")
	unparkMetTimeout  = newRace("parks took a permit after their time was up")
	spuriousWakeUp    = newRace("parks woke from the condvar for nothing")
	unparkAfterExit   = newRace("unparks reached a thread that had ended")
	waitTimedOut      = newRace("waits timed out")
	waitCanceled      = newRace("waits were canceled")
	waitInterrupted   = newRace("waits were interrupted")
	signalMetTimeout  = newRace("condition waits were signalled and ended after their time")
	cancelMetRun      = newRace("futures were canceled while running")
)

func count(r *race, occurred bool) {
	if occurred {
		r.seen.Add(1)
	}
}

func missedRaces() (names []string) {
	for _, r := range races {
		if r.seen.Load() == 0 {
			names = append(names, r.name)
		}
	}
	return names
}

var countParks = func(e thread.ParkEvent) {
	waited := e.Branch >= thread.WaitedRelative
	count(trylockFailed, e.Branch == thread.TrylockFailed)
	count(recheckHit, e.Branch == thread.RecheckHit)
	count(cancelBeforeSleep, e.Branch == thread.CancelPending)
	count(spuriousWakeUp, waited && e.Reason == parker.Spurious)
	count(unparkMetTimeout, waited && e.Reason == parker.Unparked && !e.Absolute && 0 < e.Time && time.Duration(e.Time) < e.Duration)
}
