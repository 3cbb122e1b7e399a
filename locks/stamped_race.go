//go:build race

package locks

import (
	"runtime"
	"unsafe"
)

// The race detector takes any atomic update for a release, which would order each reader after the
// last and hide a write made under the read lock. So it is not shown the readers' updates, and is told
// instead that those who left come before the next writer. A reader comes after the last writer
// through its load of the state.

func (l *StampedLock) countReaders(state, change int64) bool {
	if change < 0 {
		runtime.RaceReleaseMerge(unsafe.Pointer(&l.spilled))
	}
	runtime.RaceDisable()
	defer runtime.RaceEnable()
	return l.state.CompareAndSwap(state, state+change)
}

func (l *StampedLock) followReaders() { runtime.RaceAcquire(unsafe.Pointer(&l.spilled)) }
