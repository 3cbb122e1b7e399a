//go:build cgo && !windows

package parker

import (
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"sync"

	"github.com/go-parker/parker/internal/thread"
)

// A Thread is an OS thread that owns a Parker: a goroutine bound by [Start] or [Run], or a C thread
// that called parker_attach. Any goroutine may call its methods, also after it has terminated.
type Thread struct {
	record thread.Record
	c      cParker // one reference, released when the Thread is unreachable
	name   string
	done   chan struct{}
	slot   uint32 // guarded by the registry; zero once the thread has ended
	race   raceEdges

	blockerMu sync.Mutex
	blocker   any // only the thread writes it, and so reads it without the mutex

	canceling sync.WaitGroup // counts the cancelPark that may still run
}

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

var errNilFunc = errors.New("parker: the function is nil: pass the code that the thread should run")

// Start runs fn on a new goroutine with an OS thread of its own, which ends when fn does. An Unpark
// counts from the moment Start returns. A panic in fn ends the program, as on any goroutine.
//
// While the CPU profiler is on, Go on Linux leaks a kernel timer for each OS thread that ends. For
// many short-lived threads, call [Run] on a new goroutine instead, which gives its thread back.
//
// If an option is bad or the limit of [SetMaxThreads] is reached, fn does not run.
func Start(fn func(), opts ...Option) (*Thread, error) {
	cfg, err := configure(fn, opts)
	if err != nil {
		return nil, err
	}
	if err := reserveThread(); err != nil {
		return nil, err
	}
	var t *Thread
	bound := make(chan error, 1)
	go func() {
		runtime.LockOSThread() // never unlocked, so the OS thread and its state end here
		self, err := bind(cfg)
		t = self
		bound <- err
		if err == nil {
			self.run(fn, cfg, true)
		}
	}()
	err = <-bound
	return t, err
}

// Run binds the calling goroutine to its OS thread, calls fn, and undoes the binding however fn
// ends. Each Run is a new [Thread]. On a thread that is bound already, Run checks the options,
// ignores them and just calls fn.
//
// If an option is bad or the limit of [SetMaxThreads] is reached, fn does not run.
func Run(fn func(), opts ...Option) error {
	cfg, err := configure(fn, opts)
	if err != nil {
		return err
	}
	if Current() != nil {
		fn()
		return nil
	}
	if err := reserveThread(); err != nil {
		return err
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	t, err := bind(cfg)
	if err == nil {
		t.run(fn, cfg, false)
	}
	return err
}

// bind makes the caller's locked thread a Thread. On failure it gives back the reserved place.
func bind(cfg *config) (t *Thread, err error) {
	defer func() {
		if err != nil {
			unreserveThread()
		}
	}()
	if err := cfg.applySlack(); err != nil {
		return nil, err
	}
	c, err := cEnter(cfg.name, cfg.mode)
	if err != nil {
		cfg.restoreSlack()
		return nil, fmt.Errorf("parker: cannot make a Parker: %w", err)
	}
	return registerCaller(c), nil
}

// run calls fn and ends the thread, also on a panic or Goexit. Package diag finds a thread's stack
// by this frame.
//
//go:noinline
func (t *Thread) run(fn func(), cfg *config, started bool) {
	defer func() {
		// Nobody can recover a panic of a started thread. Closing Done first would let a main that
		// joins it exit with success before the panic is printed.
		if started {
			if value := recover(); value != nil {
				panic(value)
			}
		}
		stayed := t.c.leave()
		if stayed {
			cfg.restoreSlack()
		} else {
			abandonSlot(t)
		}
		t.record.Owned.Trim()
		unreserveThread()
		unregister(t)
		if !stayed {
			panic("parker: a bound goroutine left its OS thread: match each runtime.UnlockOSThread with a LockOSThread of your own")
		}
	}()
	fn()
	runtime.KeepAlive(t)
}

// Current returns the calling thread, or nil on a plain goroutine. In a callback from a C thread
// that has attached, it is that thread.
func Current() *Thread {
	if r := thread.Current(); r != nil {
		return r.Public.(*Thread)
	}
	return nil
}

func mustCurrent() *Thread {
	r := thread.Current()
	if r == nil {
		panic(ErrNotBound)
	}
	return r.Public.(*Thread)
}

// Interrupt sets t's interrupt flag and then unparks it. While the flag is set, none of t's parks
// waits. The flag of a terminated thread can be set too.
func (t *Thread) Interrupt() {
	t.race.release()
	t.record.Words.Interrupted.Store(1)
	Unpark(t)
}

// IsInterrupted reports whether t's interrupt flag is set. Only t can clear it: see [ClearInterrupt].
func (t *Thread) IsInterrupted() bool {
	set := t.record.Words.Interrupted.Load() != 0
	if set {
		t.race.acquire()
	}
	runtime.KeepAlive(t)
	return set
}

// Blocker returns the blocker of t's current park, or the value from [SetCurrentBlocker], or nil.
func (t *Thread) Blocker() any {
	t.blockerMu.Lock()
	defer t.blockerMu.Unlock()
	return t.blocker
}

func (t *Thread) setBlocker(blocker any) {
	t.blockerMu.Lock()
	t.blocker = blocker
	t.blockerMu.Unlock()
}

// State returns what t is doing. It is for monitoring and tests: it may change at any moment.
func (t *Thread) State() State {
	state := State(t.record.Words.State.Load())
	if state == Terminated {
		t.race.acquire()
	}
	runtime.KeepAlive(t)
	return state
}

// Name returns the name from [WithName] or parker_attach. The default is "Thread-" and the ID.
func (t *Thread) Name() string { return t.name }

// ID returns a positive number that no other thread of this process has had or will have.
func (t *Thread) ID() uint64 { return t.record.ID }

// String returns the quoted name and the ID, as a thread dump shows them.
func (t *Thread) String() string {
	if t == nil {
		return "<nil>"
	}
	return fmt.Sprintf("%q #%d", t.name, t.record.ID)
}

// Done returns a channel that is closed when t has terminated.
func (t *Thread) Done() <-chan struct{} {
	if t.State() == Terminated {
		unregister(t) // so that whoever has seen a C thread end need not wait for the watcher
	}
	return t.done
}

// Join waits until t has terminated. It neither takes the caller's permit nor ends on an interrupt;
// select on [Thread.Done] for a wait with a limit. It panics if t is the caller.
func (t *Thread) Join() {
	if t == Current() {
		panic("parker: a thread cannot Join itself: join it from another goroutine")
	}
	<-t.Done()
}
