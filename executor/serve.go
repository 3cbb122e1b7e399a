package executor

import (
	"log"
	"runtime/debug"

	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// serve is the life of the executor's thread.
func (e *Executor) serve() {
	defer e.queue.end()
	defer e.failRemaining()
	self := thread.Current() // New may not have set e.thread yet
	for more := true; more; {
		if c := e.queue.take(); c != nil {
			e.run(self, c)
		} else if !e.server.Poll(e.queue.hasNewCall) {
			more = e.rest(self)
		}
	}
}

// rest sleeps in Go, where the thread keeps no P. It reports false once the queue is closed and empty.
func (e *Executor) rest(self *thread.Record) (more bool) {
	sleeps, more := e.queue.prepareToSleep()
	if sleeps {
		self.Trim()
		e.queue.wakeUp.Take()
	}
	return more
}

func (e *Executor) run(self *thread.Record, c *call) {
	if self.IsInterrupted() {
		forgetInterrupt(self)
	}
	switch {
	case c.job != nil:
		runListeners(c.job.future.Run)
		// Cancel cannot interrupt once Run has returned. The task may have cleared the flag and left the permit.
		if c.job.future.IsCanceled() {
			forgetInterrupt(self)
		}
	case c.hasExpired():
		c.fail(errExpired)
	default:
		e.running = c
		protect(c.fn, &c.err)
		e.running = nil
		e.answer(c)
	}
}

// answer is c.finish, with what the polling policies need to know.
func (e *Executor) answer(c *call) {
	switch {
	case !c.markFinished():
	case !c.onChannel:
		c.wake()
	default:
		c.woken <- true
		e.server.Readied()
		e.callers.Woken(1) // last, or a caller could give up its P before there is anyone to take it
	}
}

// forgetInterrupt clears the flag and the permit that came with it. A permit is otherwise left alone,
// since it may be meant for a call that is about to park.
func forgetInterrupt(self *thread.Record) {
	self.ClearInterrupt()
	self.Words().Permit.Store(0)
}

// protect calls fn, and sets *err if that panics or calls Goexit.
func protect(fn func(), err *error) {
	returned := false
	defer func() {
		if !returned {
			*err = &locks.PanicError{Value: recover(), Stack: debug.Stack()}
		}
	}()
	fn()
	returned = true
}

// runListeners calls something that settles a Future. A panic in a listener has no caller to go to,
// and must not end the thread that others rely on, so it is logged, as net/http does.
func runListeners(settle func()) {
	defer func() {
		if value := recover(); value != nil {
			log.Printf("executor: a listener of a Future panicked: %v\n%s", value, debug.Stack())
		}
	}()
	settle()
}

// failRemaining leaves no Future unsettled. It finds queued calls only after Goexit, and closes first, so
// that the caller of the function that exited finds the executor closed.
func (e *Executor) failRemaining() {
	e.queue.close()
	if c := e.running; c != nil {
		e.running = nil
		c.finish()
	}
	emptied := false
	defer func() {
		if !emptied { // a listener called Goexit too
			e.failRemaining()
		}
	}()
	for c := e.queue.take(); c != nil; c = e.queue.take() {
		runListeners(func() { c.fail(ErrClosed) })
	}
	for c := e.queue.takeExpired(); c != nil; c = e.queue.takeExpired() {
		runListeners(func() { c.fail(c.err) })
	}
	emptied = true
}
