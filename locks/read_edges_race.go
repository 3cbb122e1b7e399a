//go:build race

package locks

import (
	"runtime"
	"sync/atomic"
)

const raceEnabled = true

// readEdges lets the race detector report a write made under a read lock. The detector takes any atomic
// operation for synchronisation, so each reader would seem to come after the last. A reader therefore
// hides its acquire, and takes the edge that it does have, from the last writer, on a word of its own.
type readEdges struct{ writes atomic.Uint32 }

func (e *readEdges) beforeWriteRelease() { e.writes.Add(1) }

func (e *readEdges) beforeReadAcquire() { runtime.RaceDisable() }

func (e *readEdges) afterReadAcquire() {
	runtime.RaceEnable()
	e.writes.Load()
}
