//go:build cgo && !windows && race

package parker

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

// acquire follows a load that found a store of another thread. If C may have made that store, the
// edge from the Go code that called that C is the one between any two cgo calls, so it makes one.
func (e *raceEdges) acquire() {
	e.releases.Load()
	if e.shared.Load() {
		cSlot()
	}
}

// tookPermit also covers C code that got the Parker from parker_current: no Unpark was counted then.
func (e *raceEdges) tookPermit() {
	e.acquire()
	if releases := e.releases.Load(); releases != e.seen {
		e.seen = releases
	} else {
		cSlot()
	}
}
