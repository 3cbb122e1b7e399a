package executor

import (
	"log"
	"runtime/debug"

	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// serve is the life of the executor's thread.
func (e *Executor) serve() {
	defer e.end()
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
		e.server.Sleep(e.queue.wakeUp.Take)
	}
	return more
}

func (e *Executor) run(self *thread.Record, c *call) {
	if self.IsInterrupted() {
		forgetInterrupt(self)
	}
	switch {
	case c.job != nil:
		runListeners(c.job.run)
	case c.hasExpired():
		c.fail(errExpired)
	default:
		e.runFunc(c)
	}
}

func (e *Executor) runFunc(c *call) {
	exited := true
	defer func() {
		if exited { // first, so that the caller of a function that ran Goexit finds the executor closed
			e.queue.close()
		}
		if c.posted {
			logPanic("a posted function", c.err)
			c.recycle()
		} else {
			e.answer(c)
		}
	}()
	protect(c.fn, &c.err)
	exited = false
}

// answer is c.finish, through the relay.
func (e *Executor) answer(c *call) {
	switch {
	case !c.markFinished():
	case !c.onChannel:
		c.wake()
	case e.relay.wake(c) == leader:
		e.server.Readied()
		e.callers.Woken(1) // last, or a caller could give up its P before there is anyone to take it
	}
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

// logPanic is for an error from protect, or nil, that has no caller to go to.
func logPanic(of string, err error) {
	switch failure, _ := err.(*locks.PanicError); { //nolint:errorlint // never wrapped
	case failure == nil:
	case failure.Value == nil:
		log.Printf("executor: %s called runtime.Goexit\n%s", of, failure.Stack)
	default:
		log.Printf("executor: %s panicked: %v\n%s", of, failure.Value, failure.Stack)
	}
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

// end is the last that the thread does for the executor, however it stops.
func (e *Executor) end() {
	defer e.queue.end(nil)
	defer e.ended.Store(true)
	e.queue.close()
	e.failRemaining()
}

// failRemaining leaves no Future unsettled. It finds queued calls only after Goexit or a panic of a loop.
func (e *Executor) failRemaining() {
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
