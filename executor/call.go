package executor

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/internal/waiter"
)

// A call is one entry of the queue. It has an fn, whose caller waits unless it was posted, or a job.
// With neither it is a ticket, with which a caller waits for room or for the end of the thread.
//
// Whoever takes a call out of its list owns it, and finishes it unless the caller withdrew it.
type call struct {
	// state     meaning
	// pending   the caller is awake, and will look again
	// sleeping  the caller is owed one wake-up, by whoever finishes the call
	// finished  err is set, and the call is its caller's again once any wake-up has arrived
	state     atomic.Uint32
	onChannel bool // the caller sleeps on woken, not on waiter: see Executor.sleep
	posted    bool
	hasPlace  bool // see room.go

	fn      func()
	expired <-chan struct{} // of the caller's context, or nil
	err     error
	job     *job

	next, prev *call
	list       *list // nil unless the call is in one; guarded by the queue's mutex
	woken      chan role
	waiter     waiter.Waiter
}

const (
	pending = iota
	sleeping
	finished
)

// errExpired stands for the error of the caller's context, which only the caller may ask for.
var errExpired = errors.New("executor: the context ended")

var spareCalls = sync.Pool{New: func() any { return new(call) }}

func newCall() *call { return spareCalls.Get().(*call) }

// recycle lets go of all that was the caller's.
func (c *call) recycle() {
	c.fn, c.expired, c.err = nil, nil, nil
	c.posted, c.hasPlace = false, false
	c.state.Store(pending)
	spareCalls.Put(c)
}

func (c *call) isFinished() bool { return c.state.Load() == finished }

func (c *call) hasExpired() bool { return contexts.IsClosed(c.expired) }

// finish gives the call back to its caller, with c.err.
func (c *call) finish() {
	if c.markFinished() {
		c.wake()
	}
}

func (c *call) markFinished() (owesWakeUp bool) { return c.state.Swap(finished) == sleeping }

func (c *call) wake() {
	if c.onChannel {
		c.woken <- alone
	} else {
		c.waiter.Wake()
	}
}

// fail ends a call that will never begin. If the caller's context ended first, that is the reason.
func (c *call) fail(err error) {
	if c.job != nil {
		c.job.fail(err)
		return
	}
	if c.err = err; c.hasExpired() {
		c.err = errExpired
	}
	c.finish()
}

func (c *call) result(ctx context.Context) error {
	if c.err == errExpired { //nolint:errorlint // never wrapped
		return contexts.Err(ctx)
	}
	return c.err
}
