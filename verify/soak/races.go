//go:build linux

package main

import (
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// The races that the soak exists for.
const (
	trylockFailed = iota
	recheckHit
	cancelBeforeSleep
	unparkMetTimeout
	spuriousWakeUp
	unparkAfterExit
	waitTimedOut
	waitCanceled
	waitInterrupted
	signalMetTimeout
	cancelMetRun
	raceCount
)

var races [raceCount]atomic.Int64

var raceNames = [raceCount]string{
	trylockFailed:     "parks failed their trylock",
	recheckHit:        "parks found the permit at the recheck",
	cancelBeforeSleep: "parks found a cancel at the recheck",
	unparkMetTimeout:  "parks took a permit after their time was up",
	spuriousWakeUp:    "parks woke from the condvar for nothing",
	unparkAfterExit:   "unparks reached a thread that had ended",
	waitTimedOut:      "waits timed out",
	waitCanceled:      "waits were canceled",
	waitInterrupted:   "waits were interrupted",
	signalMetTimeout:  "condition waits were signalled and ended after their time",
	cancelMetRun:      "futures were canceled while running",
}

func count(race int, occurred bool) {
	if occurred {
		races[race].Add(1)
	}
}

func missedRaces() (names []string) {
	for race, name := range raceNames {
		if races[race].Load() == 0 {
			names = append(names, name)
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
