package locks

import (
	"context"
	"errors"
	"fmt"
	"log"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/redirect"
	"github.com/go-parker/parker/internal/unbubbled"
	"github.com/go-parker/parker/internal/waiter"
)

// ErrCanceled is the error of a [Future] that was canceled.
var ErrCanceled = errors.New("locks: the future was canceled")

// A PanicError is the error of a [Future], or of an executor's call, whose task panicked or called runtime.Goexit.
// It wraps a panic value that is an error, so look for it with errors.As before trying errors.Is.
type PanicError struct {
	Value any    // what the task panicked with; nil after Goexit
	Stack []byte // where
}

func (e *PanicError) Error() string {
	if e.Value == nil {
		return "locks: the task called runtime.Goexit"
	}
	return fmt.Sprintf("locks: the task panicked: %v", e.Value)
}

// Unwrap returns the panic value if that is an error.
func (e *PanicError) Unwrap() error {
	err, _ := e.Value.(error)
	return err
}

// A Future is a task and its result, like Java's FutureTask. It is settled once, by the end of Run,
// by Cancel or by Complete, whichever is first. The zero value has no task, and waits for Complete.
type Future[T any] struct {
	hasTask bool
	result  atomic.Pointer[result[T]] // stored under mu
	waiters opening

	// Cancel interrupts under mu and Run ends under it, so no interrupt can hit the thread's next job.
	mu        sync.Mutex
	task      func(context.Context) (T, error) // dropped once settled, with all that it holds
	running   *execution
	listeners []func(T, error)
	done      chan struct{}   // made by the first Done
	hooks     *redirect.Hooks // or nil; dropped once settled
}

func init() {
	redirect.Future = func(future any, hooks *redirect.Hooks) {
		future.(interface{ redirect(*redirect.Hooks) }).redirect(hooks)
	}
}

func (f *Future[T]) redirect(hooks *redirect.Hooks) { f.hooks = hooks }

type result[T any] struct {
	value    T
	err      error
	canceled bool
}

type execution struct {
	thread runner // nil on a plain goroutine
	cancel context.CancelFunc
}

// A runner is the bound thread that runs a task.
type runner interface {
	Interrupt()
	ID() uint64
	String() string
}

// A redirected thread has its interrupts delivered by its executor.
type redirected struct {
	*parker.Thread
	to func()
}

func (r redirected) Interrupt() { r.to() }

// NewFuture returns a Future that runs task when Run is called. The task's context is canceled by
// Cancel(true), and when the task returns.
func NewFuture[T any](task func(context.Context) (T, error)) *Future[T] {
	if task == nil {
		panic(invalid("the task is nil: pass one, or use a zero Future with Complete"))
	}
	return &Future[T]{hasTask: true, task: task}
}

// Run runs the task on the calling goroutine and settles the future with its result. A panic in the
// task becomes a [*PanicError], or goes to package log if the future was settled meanwhile. If the
// future is settled or running, Run returns at once.
//
// Run does not clear an interrupt from Cancel: a thread that goes on to other work has to.
func (f *Future[T]) Run() { f.run(false) }

// RunAndReset is Run, except that a task that succeeds leaves the future unsettled, to be run again.
// It reports whether that is what happened.
func (f *Future[T]) RunAndReset() bool {
	if !f.run(true) {
		return false
	}
	f.mu.Lock()
	hooks, reset := f.hooks, !f.IsDone()
	f.mu.Unlock()
	if reset && hooks != nil {
		hooks.Reset()
	}
	return reset
}

func (f *Future[T]) run(reset bool) (ran bool) {
	if !f.hasTask {
		panic(invalid("the Future has no task to run: get it from NewFuture"))
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	task := f.claim(parker.Current(), cancel)
	if task == nil {
		return false
	}
	var outcome *result[T]
	defer func() {
		var failure *PanicError
		if outcome == nil {
			failure = &PanicError{Value: recover(), Stack: debug.Stack()}
			outcome = &result[T]{err: failure}
		}
		cancel()
		defer f.unclaim()
		if (!reset || outcome.err != nil) && !f.settle(outcome, false) && failure != nil {
			log.Printf("%v, after its Future was settled\n%s", failure, failure.Stack)
		}
	}()
	value, err := task(ctx)
	outcome = &result[T]{value: value, err: err}
	return true
}

// claim returns the task if it is the caller's to run.
func (f *Future[T]) claim(self *parker.Thread, cancel context.CancelFunc) func(context.Context) (T, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.running != nil || f.IsDone() {
		return nil
	}
	f.running = &execution{cancel: cancel}
	if self != nil && f.hooks != nil {
		f.running.thread = redirected{self, f.hooks.Interrupt}
	} else if self != nil {
		f.running.thread = self
	}
	return f.task
}

func (f *Future[T]) unclaim() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.running = nil
}

// Cancel settles the future with [ErrCanceled], and reports false if it was settled already. A task
// that has not begun never does. One that is running carries on and its result is dropped; with
// interrupt, its context is canceled and its thread, if bound, is interrupted.
func (f *Future[T]) Cancel(interrupt bool) bool {
	return f.settle(&result[T]{err: ErrCanceled, canceled: true}, interrupt)
}

// Complete settles the future without its task, and reports false if it was settled already.
func (f *Future[T]) Complete(value T, err error) bool {
	return f.settle(&result[T]{value: value, err: err}, false)
}

func (f *Future[T]) settle(outcome *result[T], interrupt bool) bool {
	f.mu.Lock()
	if !f.result.CompareAndSwap(nil, outcome) {
		f.mu.Unlock()
		return false
	}
	if interrupt && f.running != nil {
		if f.running.thread != nil {
			f.running.thread.Interrupt()
		}
		f.running.cancel()
	}
	if f.done != nil {
		close(f.done)
	}
	listeners := f.listeners
	f.task, f.listeners, f.hooks = nil, nil, nil
	f.mu.Unlock()

	f.waiters.open()
	outcome.tell(listeners)
	return true
}

// tell calls every listener, even if one panics or calls Goexit.
func (r *result[T]) tell(listeners []func(T, error)) {
	defer func() {
		if len(listeners) > 0 {
			r.tell(listeners[1:])
		}
	}()
	for ; len(listeners) > 0; listeners = listeners[1:] {
		listeners[0](r.value, r.err)
	}
}

// AddListener has listener called exactly once with the result: now if the future is settled, and
// otherwise by whoever settles it, after the waiters are woken and in the order of adding. A panic
// in a listener reaches that caller, once the other listeners have been called.
func (f *Future[T]) AddListener(listener func(value T, err error)) {
	if listener == nil {
		panic(invalid("the listener is nil: pass a function"))
	}
	f.mu.Lock()
	r := f.result.Load()
	if r == nil {
		f.listeners = append(f.listeners, listener)
	}
	f.mu.Unlock()
	if r != nil {
		listener(r.value, r.err)
	}
}

// Get waits for the result, through interrupts.
func (f *Future[T]) Get() (T, error) { return f.get(waiter.Forever()) }

// TryGet returns the result if the future is settled.
func (f *Future[T]) TryGet() (value T, settled bool, err error) {
	if r := f.result.Load(); r != nil {
		return r.value, true, r.err
	}
	return value, false, nil
}

// GetContext is Get until ctx is done or the thread is interrupted, neither of which cancels the
// future. As in Java, a settled future gives its result regardless, and leaves the flag.
//
// The task's own error is returned as it is. If that may be one of a wait's, ask TryGet which it was.
func (f *Future[T]) GetContext(ctx context.Context) (T, error) { return f.get(waiter.Context(ctx)) }

// GetTimeout is GetContext with a limit of d.
func (f *Future[T]) GetTimeout(d time.Duration) (T, error) { return f.get(waiter.Timeout(d)) }

// Done returns a channel that is closed once the future is settled, for select. Get then returns at once.
//
// The channel belongs to no testing/synctest bubble, so either side may settle the future. A receive
// from it is therefore not durably blocking: where a bubble's clock has to advance, wait with Get.
func (f *Future[T]) Done() <-chan struct{} {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.done == nil {
		f.done = unbubbledChannel()
		if f.IsDone() {
			close(f.done)
		}
	}
	return f.done
}

func unbubbledChannel() (ch chan struct{}) {
	unbubbled.Do(func() { ch = make(chan struct{}) })
	return ch
}

// IsDone reports whether the future is settled.
func (f *Future[T]) IsDone() bool { return f.result.Load() != nil }

// IsCanceled reports whether Cancel settled the future.
func (f *Future[T]) IsCanceled() bool {
	r := f.result.Load()
	return r != nil && r.canceled
}

// String describes the future's state, with the thread that runs it or the error that it ended in. It
// leaves out the value, which its user may be changing.
func (f *Future[T]) String() string {
	f.mu.Lock()
	r, running := f.result.Load(), f.running
	f.mu.Unlock()
	switch {
	case r == nil && running == nil:
		return "Future[Pending]"
	case r == nil && running.thread == nil:
		return "Future[Running]"
	case r == nil:
		return "Future[Running on thread " + running.thread.String() + "]"
	case r.canceled:
		return "Future[Canceled]"
	case r.err != nil:
		return fmt.Sprintf("Future[Failed: %q]", r.err)
	}
	return "Future[Completed]"
}

func (f *Future[T]) get(limit *waiter.Limit) (value T, err error) {
	if !f.IsDone() {
		if err = limit.Admit(); err == nil {
			err = f.waiters.awaitHeld(f.IsDone, f, (*heldFuture[T])(f), limit)
		}
		if err != nil {
			return value, err
		}
	}
	r := f.result.Load()
	return r.value, r.err
}

// heldFuture is a Future as a thread dump sees it: held by the bound thread that runs its task.
type heldFuture[T any] Future[T]

func (f *heldFuture[T]) Object() any { return (*Future[T])(f) }

func (f *heldFuture[T]) Owner() uint64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.running == nil || f.running.thread == nil || f.result.Load() != nil {
		return 0
	}
	return f.running.thread.ID()
}
