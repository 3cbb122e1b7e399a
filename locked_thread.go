//go:build cgo

package parker

import (
	"fmt"
	"strconv"

	"github.com/go-parker/parker/internal/thread"
)

// A Thread is an OS thread that owns a Parker: a goroutine bound by [Start] or [Run], or a C thread
// that called parker_attach. Any goroutine may call its methods, also after it has terminated.
type Thread thread.Record

func (t *Thread) record() *thread.Record { return (*thread.Record)(t) }

// State is what a thread is doing.
type State int

// A thread is Waiting or TimedWaiting only while it sleeps in a park, not in a channel operation, a
// system call or the brief polling of [Adaptive].
const (
	Runnable     State = thread.Runnable
	Waiting      State = thread.Waiting      // parked with no time limit
	TimedWaiting State = thread.TimedWaiting // parked with a timeout or a deadline
	Terminated   State = thread.Terminated
)

// String returns the name of the constant.
func (s State) String() string {
	if s < Runnable || s > Terminated {
		return "State(" + strconv.Itoa(int(s)) + ")"
	}
	return [...]string{"Runnable", "Waiting", "TimedWaiting", "Terminated"}[s]
}

// Current returns the calling thread, or nil on a plain goroutine. In a callback from a C thread
// that has attached, it is that thread.
func Current() *Thread { return (*Thread)(thread.Current()) }

func mustCurrent() *thread.Record {
	r := thread.Current()
	if r == nil {
		panic(ErrNotBound)
	}
	return r
}

// Interrupt sets t's interrupt flag and then unparks it. While the flag is set, none of t's parks
// waits. The flag of a terminated thread can be set too.
func (t *Thread) Interrupt() { t.record().Interrupt() }

// IsInterrupted reports whether t's interrupt flag is set. Only t can clear it: see [ClearInterrupt].
func (t *Thread) IsInterrupted() bool { return t.record().IsInterrupted() }

// Blocker returns the blocker of t's current park, or the value from [SetCurrentBlocker], or nil.
func (t *Thread) Blocker() any { return t.record().Blocker() }

// State returns what t is doing. It is for monitoring and tests: it may change at any moment.
func (t *Thread) State() State { return State(t.record().State()) }

// Name returns the name from [WithName] or parker_attach. The default is "Thread-" and the ID.
func (t *Thread) Name() string { return t.record().Identity().Name }

// ID returns a positive number that no other thread of this process has had or will have.
func (t *Thread) ID() uint64 { return t.record().ID() }

// String returns the quoted name and the ID, as a thread dump shows them.
func (t *Thread) String() string {
	if t == nil {
		return "<nil>"
	}
	return fmt.Sprintf("%q #%d", t.Name(), t.ID())
}

// Done returns a channel that is closed when t has terminated: its function has ended, or it has
// detached. The OS thread may live a little longer, and its C destructors (thread keys, C++
// thread_local) may not have run. Go crashes if one of them calls Go on a thread from [Start], so
// release per-thread C state before the function ends.
func (t *Thread) Done() <-chan struct{} {
	if t.State() == Terminated {
		retireCThread(t.ID()) // so that whoever has seen a C thread end need not wait for the watcher
	}
	return t.record().Done()
}

// Join waits for [Thread.Done], and so not for the OS thread's C destructors. It neither takes the
// caller's permit nor ends on an interrupt; select on Done for a wait with a limit. It panics if t is
// the caller.
func (t *Thread) Join() {
	if t == Current() {
		panic("parker: a thread cannot Join itself: join it from another goroutine")
	}
	<-t.Done()
}
