package executor

import (
	"context"

	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/internal/redirect"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// QueueLimit is how many calls of [Submit] and [Executor.Post] may be queued before Submit waits for room
// and Post refuses. Do and Call do not count and never wait for room, since each of theirs holds a goroutine.
const QueueLimit = 1024

var errRunElsewhere = invalid("a Future from Submit was run off its executor's thread: wait for it with Get")

// Submit queues fn and returns the Future of its result. While the queue is at [QueueLimit]
// it waits for room, in turn. Its errors are those of [Executor.Do] that mean that fn did not run.
//
// ctx lasts for the whole call. If it ends in the queue, the call is withdrawn and the Future gets
// ctx.Err(); to outlive a request, pass context.WithoutCancel. Cancel withdraws the call too. fn is
// given a child of ctx, which also ends when fn returns, and on Cancel(true), which interrupts the
// thread as well. Neither that flag nor its permit reaches any other call.
//
// A canceled Future is settled at once, while fn may still be running: let fn free what it uses.
// Listeners run on the executor's thread when fn settles the Future. Their panics go to package log,
// also when ctx settles it, and so does a panic in fn that comes too late for the Future.
//
// On the executor's own thread Submit queues fn behind the others and never waits. What it queues past
// the limit does not count towards it. Get would wait for its own thread there: call the Future's Run
// first, which is valid only on that thread.
func Submit[T any](ctx context.Context, e *Executor, fn func(context.Context) (T, error)) (*locks.Future[T], error) {
	if fn == nil {
		panic(errNilFunc)
	}
	nested, err := e.admit(ctx)
	if err != nil {
		return nil, err
	}
	if !e.bubbled && bubble.Inside() {
		panic(invalid("a Future cannot be settled from outside its synctest bubble: make the Executor in the bubble, or use Call"))
	}
	ctx = contexts.Steady(ctx)
	c := new(call)
	if c.hasPlace, err = e.awaitRoom(ctx, nested); err != nil {
		return nil, err
	}
	future := newJob(ctx, e, c, fn)
	if err := e.enqueue(c); err != nil {
		return nil, err
	}
	stop := context.AfterFunc(ctx, func() {
		if err := contexts.Err(ctx); e.queue.expire(c, err) {
			runListeners(func() { c.fail(err) })
		}
	})
	future.AddListener(func(T, error) {
		stop()
		e.queue.withdraw(c)
	})
	return future, nil
}

func (e *Executor) awaitRoom(ctx context.Context, nested bool) (hasPlace bool, err error) {
	if nested {
		return e.queue.reserve(nil), nil
	}
	ticket := newCall()
	defer ticket.recycle()
	ticket.expired = ctx.Done()
	if e.queue.reserve(ticket) {
		return true, nil
	}
	if err = e.sleep(ctx, ticket); err == nil {
		err = ticket.result(ctx)
	}
	return err == nil, err
}

// A job is a submitted Future, of any type.
type job struct {
	run   func()
	fail  func(error)
	scope scope
}

// newJob makes c the call of a new Future. fn's context ends with the submitter's and with the Future's.
func newJob[T any](ctx context.Context, e *Executor, c *call, fn func(context.Context) (T, error)) *locks.Future[T] {
	j := new(job)
	future := locks.NewFuture(func(ofFuture context.Context) (value T, err error) {
		if thread.Current() != e.thread {
			return value, errRunElsewhere
		}
		if err := ctx.Err(); err != nil {
			return value, err
		}
		if err := e.queue.claim(c); err != nil {
			return value, err
		}
		both, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(ofFuture, cancel)()
		e.scopes.within(e.thread, &j.scope, func() { value, err = fn(both) })
		return value, err
	})
	redirect.Future(future, &redirect.Hooks{
		Interrupt: func() { e.scopes.interrupt(e.thread, &j.scope) },
		Reset: func() { // claim took the call out of the queue
			if err := e.enqueue(c); err != nil {
				j.fail(err)
			}
		},
	})
	j.run = future.Run
	j.fail = func(err error) {
		var none T
		future.Complete(none, err)
	}
	c.job = j
	return future
}
