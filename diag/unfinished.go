package diag

import (
	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// An unfinishedPark is a thread's current sleep. It is read from the Parker, so the thread pays nothing
// for it, and it may have begun in C or before the Recorder.
type unfinishedPark struct {
	thread  Identity
	blocker *Object
	state   string
	sleep   thread.Sleep
	seen    int64 // on the clock of thread.Now
}

func unfinishedParks() (parks []unfinishedPark) {
	for _, t := range parker.Threads() {
		record := (*thread.Record)(t)
		sleep, asleep := record.Asleep()
		blocker, state, seen := t.Blocker(), t.State(), thread.Now()
		if again, still := record.Asleep(); asleep && still && again == sleep {
			parks = append(parks, unfinishedPark{Identity{t.ID(), t.Name()}, describe(blocker), stateName(state), sleep, seen})
		}
	}
	return parks
}
