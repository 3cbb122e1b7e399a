package executor

import (
	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// Host makes an executor of the calling thread while loop, someone else's event loop, runs on it. The
// loop calls [Executor.RunQueued] whenever it has been woken, and should return when that reports false.
// Host then closes the executor, runs what is queued, and returns.
//
// wake has the loop call RunQueued soon, as glfwPostEmptyEvent or g_idle_add can; nil suits a loop that
// never sleeps. It must also work just before the loop sleeps. It is called under none of the executor's
// locks, from any goroutine and from several at once, and must neither wait for the loop nor call
// RunQueued itself. Once loop has returned, Host waits for any wake that has begun and calls it no more.
// So shut the toolkit down after Host, not inside loop. To open and close it on the loop's thread, call
// runtime.LockOSThread first.
//
// If loop panics, or it or a call runs runtime.Goexit, the queued calls get [ErrClosed] and the panic or
// exit goes on through Host.
//
// If wake panics or runs Goexit, that is logged, the executor is closed, and the queued calls get
// ErrClosed. wake is tried once more, so that the loop can end, and if that fails too, Close stops
// waiting for the loop. Host returns an error that wraps a *locks.PanicError.
//
// The options and the other errors are those of [parker.Run], and those errors mean that loop did not run.
func Host(wake func(), loop func(*Executor), opts ...parker.Option) error {
	if loop == nil {
		panic(invalid("the loop is nil: pass a function that runs the event loop"))
	}
	e := newExecutor()
	e.hook = newHook(e, wake)
	e.queue.inbox.Store(asleep)
	if err := e.borrowThread(func() { e.serveFrom(loop) }, opts); err != nil {
		return err
	}
	return e.hook.err()
}

func (e *Executor) serveFrom(loop func(*Executor)) {
	defer e.end()
	func() {
		defer e.hook.retire()
		defer e.queue.close()
		loop(e)
	}()
	e.scopes.within(e.thread, new(scope), func() {
		for c := e.queue.take(); c != nil; c = e.queue.take() {
			e.run(e.thread, c)
		}
	})
}

// RunQueued runs the calls that are queued now, and leaves later ones for the next time. It reports false
// once the executor is closed and has none.
//
// It is for the executor's own thread, whichever way that was made, and panics on any other until the
// executor's [Host] has returned. It may be used inside a call, as for a modal dialog. The calls that it
// runs have interrupt flags and contexts of their own, and the outer call gets its own back.
func (e *Executor) RunQueued() (open bool) {
	e.checkCaller()
	self := thread.Current()
	if self != e.thread {
		if e.hook != nil && e.ended.Load() { // a toolkit may deliver a wake-up late
			return false
		}
		panic(invalid("RunQueued was called off the executor's thread: call it from the loop or from a call, and use Do elsewhere"))
	}
	hosted := e.hook != nil
	defer func() {
		if hosted && !open {
			e.hook.setReminder()
		}
	}()
	queued, open := e.queue.gather(hosted)
	if queued == 0 {
		return open
	}
	// A call may turn a loop of its own, which has to hear of the calls behind it, and of a Close.
	if hosted && (queued > 1 || !open) {
		e.hook.rearm()
	}
	e.runBatch(self, queued)
	if hosted && e.hook.wake != nil {
		e.server.Poll(e.queue.hasNewCall) // so that the loop need not sleep before the next (call-hosted-8)
	}
	// A call may have swallowed the wake-up for those that came meanwhile.
	if queued, open = e.queue.gather(hosted); hosted && queued > 0 {
		e.hook.rearm()
	}
	return open || queued > 0
}

func (e *Executor) runBatch(self *thread.Record, length int) {
	if e.hook != nil {
		e.hook.beginBatch()
		defer e.hook.endBatch()
	}
	defer self.Trim()
	e.scopes.within(self, new(scope), func() {
		for range length {
			c := e.queue.takeGathered()
			if c == nil {
				return
			}
			e.run(self, c)
		}
	})
}
