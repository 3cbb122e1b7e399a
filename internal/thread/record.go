// Package thread holds what packages parker, locks and diag share about a bound thread, and finds
// the calling one. It has no cgo, because a package with cgo may have no Go assembly.
package thread

import "sync/atomic"

// Words mirrors the start of struct parker in parker.c, which says what each word means.
type Words struct {
	Permit   atomic.Uint32
	MaySleep atomic.Uint32
	_        [120]byte

	Mode        atomic.Uint32
	Interrupted atomic.Uint32
	Canceled    atomic.Uint32
	_           [116]byte

	State    atomic.Uint32
	CurIndex atomic.Int32
	Sleeps   atomic.Uint64
	SleptAt  atomic.Int64
}

// Record is the part of a parker.Thread that other packages of this module use.
type Record struct {
	ID     uint64
	Public any // the *parker.Thread that contains this record

	// Words is C memory that is freed once the record is unreachable, so every use of it by another
	// thread is followed by runtime.KeepAlive.
	Words *Words

	Owned     OwnedLocks
	ReadHolds ReadHolds
}

// Package parker sets these when it is initialised.
var (
	// Of returns the record of a *parker.Thread.
	Of func(public any) *Record
	// Adopt makes the record of the calling thread, which attached itself in C.
	Adopt func() *Record
	// Now reads the clock of Words.SleptAt, in nanoseconds.
	Now func() int64
)
