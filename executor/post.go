package executor

import "errors"

// ErrFull is the error of [Executor.Post] when there is no room in the queue.
var ErrFull = errors.New("executor: the queue is full: use Submit to wait for room")

// Post queues fn and never waits. It returns [ErrFull] at [QueueLimit], also on the executor's own
// thread, and [ErrClosed] after Close. A panic in fn goes to package log, and the thread lives on.
//
// After a nil error fn runs, unless [Executor.Shutdown] gives up or the executor fails, as by runtime.Goexit.
func (e *Executor) Post(fn func()) error {
	if fn == nil {
		panic(errNilFunc)
	}
	e.checkCaller()
	if !e.queue.reserve(nil) {
		return ErrFull
	}
	c := newCall()
	c.fn, c.posted, c.hasPlace = fn, true, true
	return e.enqueue(c)
}

// enqueue is for a call whose caller does not wait.
func (e *Executor) enqueue(c *call) error {
	switch e.queue.push(c) {
	case closed:
		return ErrClosed
	case asleep:
		e.wakeThread()
	}
	return nil
}
