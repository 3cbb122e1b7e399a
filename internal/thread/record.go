// Package thread is a bound thread as the library's packages see it: its record, the Go side of its
// park and unpark, and the way to find the calling one. It has no cgo, because a package with cgo may
// have no Go assembly.
package thread

import (
	"runtime"
	"sync"
	"sync/atomic"
)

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

// The values of Words.State, as in parker_state_t.
const (
	Runnable = iota
	Waiting
	TimedWaiting
	Terminated
)

// Adaptive is that value of Words.Mode, as in parker_mode_t.
const Adaptive = 1

// An Identity is what never changes about a thread.
type Identity struct {
	ID       uint64
	Name     string
	KernelID uint64 // as top and gdb show it, or 0 on a system that has none
}

// A Record is a thread. parker.Thread is defined as this type, so a pointer to one converts to the
// other, and so no field here may be exported.
type Record struct {
	identity Identity

	// words is C memory that is freed once the record is unreachable, so every use of it by another
	// thread is followed by runtime.KeepAlive.
	words *Words

	owned     OwnedLocks
	readHolds ReadHolds

	done chan struct{}
	race raceEdges

	waitingMu sync.Mutex
	blocker   any  // only the thread writes it, and so reads it without the mutex
	awaited   Held // see SetAwaited

	// canceling is held while a cancelPark may still run. A WaitGroup would belong to a synctest bubble,
	// which the context need not.
	canceling sync.Mutex
}

// NewRecord returns the record of the C Parker at words.
func NewRecord(identity Identity, words *Words) *Record {
	return &Record{identity: identity, words: words, done: make(chan struct{})}
}

// ID is Identity().ID.
func (r *Record) ID() uint64 { return r.identity.ID }

// Identity returns who the thread is.
func (r *Record) Identity() Identity { return r.identity }

// Words returns the thread's C Parker, which is valid while r is reachable.
func (r *Record) Words() *Words { return r.words }

// Owned is for the thread itself.
func (r *Record) Owned() *OwnedLocks { return &r.owned }

// ReadHolds is for the thread itself.
func (r *Record) ReadHolds() *ReadHolds { return &r.readHolds }

// ShareWithC notes that C code has the thread's Parker, and may unpark it.
func (r *Record) ShareWithC() { r.race.shareWithC() }

// Blocker is parker.Thread.Blocker.
func (r *Record) Blocker() any {
	r.waitingMu.Lock()
	defer r.waitingMu.Unlock()
	return r.blocker
}

// SetBlocker is for the thread itself.
func (r *Record) SetBlocker(blocker any) {
	r.waitingMu.Lock()
	r.blocker = blocker
	r.waitingMu.Unlock()
}

// State returns Words.State.
func (r *Record) State() uint32 {
	state := r.words.State.Load()
	if state == Terminated {
		r.race.acquire()
	}
	runtime.KeepAlive(r)
	return state
}

// Done is closed by Terminate.
func (r *Record) Done() <-chan struct{} { return r.done }

// Terminate is called once, when the thread has ended. It never blocks.
func (r *Record) Terminate() {
	r.race.release()
	r.words.State.Store(Terminated)
	close(r.done)
}
