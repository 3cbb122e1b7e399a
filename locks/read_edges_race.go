//go:build race

package locks

import (
	"runtime"
	"sync"
	"unsafe"
)

const raceEnabled = true

// readEdges lets the race detector report a write made under a read lock. The detector takes any atomic
// operation for synchronisation, so each reader would seem to come after the last. Readers therefore hide
// their changes to the state, and these calls give the true edges: from a writer to readers, and back.
type readEdges struct{ fromWriters, fromReaders byte }

// A reader tells of its release after making it, or that change would seem to race with the last user's
// clearing of the lock. This mutex, which is hidden too, keeps the next writer from looking in between.
var releasing sync.Mutex

func (e *readEdges) beforeReadAcquire() { runtime.RaceDisable() }

func (e *readEdges) afterReadAcquire() {
	runtime.RaceEnable()
	runtime.RaceAcquire(unsafe.Pointer(&e.fromWriters))
}

func (e *readEdges) beforeReadRelease() {
	runtime.RaceDisable()
	releasing.Lock()
}

func (e *readEdges) afterReadRelease() {
	runtime.RaceEnable()
	runtime.RaceReleaseMerge(unsafe.Pointer(&e.fromReaders))
	runtime.RaceDisable()
	releasing.Unlock()
	runtime.RaceEnable()
}

func (e *readEdges) afterWriteAcquire() {
	runtime.RaceDisable()
	releasing.Lock()
	releasing.Unlock() //nolint:staticcheck // it only waits for a reader that is telling
	runtime.RaceEnable()
	runtime.RaceAcquire(unsafe.Pointer(&e.fromReaders))
}

func (e *readEdges) beforeWriteRelease() { runtime.RaceReleaseMerge(unsafe.Pointer(&e.fromWriters)) }
