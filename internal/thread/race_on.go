//go:build race

package thread

import "sync/atomic"

// raceEdges repeats on Go memory what happens on the C permit word, where the race detector sees no
// synchronisation.
type raceEdges struct {
	releases atomic.Uint64
	seen     uint64 // releases, when the thread last found a permit
	shared   atomic.Bool
}

func (e *raceEdges) release()    { e.releases.Add(1) }
func (e *raceEdges) shareWithC() { e.shared.Store(true) }

// acquire follows a load that found a store of another thread. C may have made that store, and the
// edge from the Go code that called that C is the one between any two cgo calls, so it makes one.
func (e *raceEdges) acquire() {
	e.releases.Load()
	binding.Slot()
}

// parked follows a park in C, which is a cgo call already, and may have taken a counted permit.
func (e *raceEdges) parked() { e.seen = e.releases.Load() }

// tookPermit spares the cgo call if C has no pointer from CPointer and an Unpark has been counted.
// C code can get the Parker from parker_current too, but then no Unpark was counted.
func (e *raceEdges) tookPermit() {
	releases := e.releases.Load()
	if e.shared.Load() || releases == e.seen {
		binding.Slot()
	}
	e.seen = releases
}
