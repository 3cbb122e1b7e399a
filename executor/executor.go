package executor

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor/internal/pin"
	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// ErrClosed is the error of a call that did not run because its executor was closed.
var ErrClosed = errors.New("executor: the executor is closed")

// An Executor is a thread that runs other goroutines' calls. Get one from [New], [Main] or [Host].
type Executor struct {
	thread  *thread.Record
	bubbled bool        // made in a testing/synctest bubble
	lent    bool        // the thread was bound before Main or Host, and so outlives the executor
	hook    *hook       // nil unless made by Host
	ended   atomic.Bool // the thread has dealt with its last call

	_       cacheLine
	callers spin.Callers
	_       cacheLine
	relay   relay
	_       cacheLine
	queue   queue

	scopes *scopes
	server spin.Server // the thread's
}

// A cacheLine keeps apart what different cores write. Processors fetch lines in pairs.
type cacheLine [128]byte

// New starts an executor on a thread of its own, which lives until [Executor.Close]. The options and
// the errors are those of [parker.Start].
func New(opts ...parker.Option) (*Executor, error) {
	e := newExecutor()
	t, err := parker.Start(func() { e.live(e.serve) }, opts...)
	if err != nil {
		return nil, err
	}
	e.thread = (*thread.Record)(t)
	return e, nil
}

func newExecutor() *Executor {
	return &Executor{bubbled: bubble.Inside(), scopes: new(scopes)}
}

// borrowThread makes the caller's thread the executor's while life runs.
func (e *Executor) borrowThread(life func(), opts []parker.Option) error {
	e.lent = parker.Current() != nil
	defer func() {
		if e.thread != nil {
			runtime.UnlockOSThread() // pin's lock, which had to outlast the binding
		}
	}()
	return parker.Run(func() {
		e.thread = thread.Current()
		e.live(life)
	}, opts...)
}

// scopesOf has the scopes of each thread that serves an executor.
var scopesOf sync.Map

// live runs life on the executor's thread. An executor that is hosted inside another's call has the same
// interrupt flag, and so shares its scopes.
func (e *Executor) live(life func()) {
	self := thread.Current()
	if outer, found := scopesOf.LoadOrStore(self, e.scopes); found {
		e.scopes = outer.(*scopes)
	} else {
		defer scopesOf.Delete(self)
	}
	pin.Run(life)
}

// wakeThread is for whoever has replaced asleep in the inbox, and holds no lock.
func (e *Executor) wakeThread() {
	if e.hook != nil {
		e.hook.wakeLoop()
	} else {
		e.queue.wakeUp.Give()
	}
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

func (e *Executor) checkMade() {
	if e == nil || e.thread == nil {
		panic(invalid("the Executor has no thread: get it from executor.New, Main or Host"))
	}
}

// checkCaller turns what would be a fatal error of the runtime into a panic.
func (e *Executor) checkCaller() {
	e.checkMade()
	if e.bubbled && !bubble.Inside() {
		panic(invalid("the Executor belongs to a synctest bubble that the caller is not in: make it outside the bubble"))
	}
}

func checkContext(ctx context.Context) {
	if ctx == nil {
		panic(invalid("the context is nil: pass context.Background()"))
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
