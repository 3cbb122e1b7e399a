package executor

import (
	"errors"
	"fmt"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// ErrClosed is the error of a call that did not run because its executor was closed.
var ErrClosed = errors.New("executor: the executor is closed")

// An Executor is a bound thread that runs other goroutines' calls. Get one from [New] or [Main].
type Executor struct {
	thread  *thread.Record
	bubbled bool // made in a testing/synctest bubble
	lent    bool // the thread was bound before Main, and so outlives the executor

	_       cacheLine
	callers spin.Callers
	_       cacheLine
	queue   queue

	// These belong to the thread.
	running *call
	server  spin.Server
}

// A cacheLine keeps apart what different cores write. Processors fetch lines in pairs.
type cacheLine [128]byte

// New starts an executor on a thread of its own, which lives until [Executor.Close]. The options and
// the errors are those of [parker.Start].
func New(opts ...parker.Option) (*Executor, error) {
	e := newExecutor()
	t, err := parker.Start(e.serve, opts...)
	if err != nil {
		return nil, err
	}
	e.thread = (*thread.Record)(t)
	return e, nil
}

func newExecutor() *Executor {
	return &Executor{bubbled: bubble.Inside()}
}

// Thread returns the thread on which the calls run. An idle executor sleeps in Go, not in a park, so
// its state is [parker.Runnable].
func (e *Executor) Thread() *parker.Thread { return (*parker.Thread)(e.thread) }

// QueueLength returns the number of calls that are queued and have not begun. It is for monitoring
// and tests: it may change at any moment.
func (e *Executor) QueueLength() int {
	e.checkMade()
	length, _ := e.queue.inspect()
	return length
}

// String names the thread, and gives the length of the queue.
func (e *Executor) String() string {
	if e.thread == nil {
		return "Executor[No thread]"
	}
	length, closed := e.queue.inspect()
	if closed {
		return fmt.Sprintf("Executor[Closed, on thread %v, %d queued]", e.Thread(), length)
	}
	return fmt.Sprintf("Executor[On thread %v, %d queued]", e.Thread(), length)
}

// Close refuses new calls with [ErrClosed], lets those that are queued run, and waits, through
// interrupts, until the thread has terminated. Anyone may call it, any number of times.
//
// The destructors of the OS thread's C thread-local data may run after Close has returned, and one that
// calls Go crashes the program. So release per-thread C state in a last call, before Close.
//
// On the executor's own thread it does not wait: the queued calls run after the current one.
func (e *Executor) Close() {
	e.checkCaller()
	e.queue.close()
	if thread.Current() == e.thread {
		return
	}
	ticket := newCall()
	defer ticket.recycle()
	if e.queue.notifyOfEnd(ticket) {
		_ = e.sleep(noLimit, ticket) // which cannot fail
	}
	if !e.lent {
		e.Thread().Join()
	}
}

func (e *Executor) checkMade() {
	if e == nil || e.thread == nil {
		panic(invalid("the Executor has no thread: get it from executor.New or executor.Main"))
	}
}

// checkCaller turns what would be a fatal error of the runtime into a panic.
func (e *Executor) checkCaller() {
	e.checkMade()
	if e.bubbled && !bubble.Inside() {
		panic(invalid("the Executor belongs to a synctest bubble that the caller is not in: make it outside the bubble"))
	}
}

func invalid(causeAndCure string) error {
	return fmt.Errorf("executor: %w: %s", locks.ErrInvalidArgument, causeAndCure)
}

var errNilFunc = invalid("the function is nil: pass the code that the thread should run")

// heldExecutor is an Executor as a thread dump sees it: held by its thread.
type heldExecutor Executor

func (e *heldExecutor) Object() any   { return (*Executor)(e) }
func (e *heldExecutor) Owner() uint64 { return e.thread.ID() }
