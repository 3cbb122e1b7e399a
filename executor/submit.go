package executor

import (
	"context"

	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// QueueLimit is how many submitted calls may be queued before [Submit] waits for room. Do and Call do
// not count and never wait for room, since each of theirs holds a goroutine.
const QueueLimit = 1024

var errRunElsewhere = invalid("a Future from Submit was run off its executor's thread: wait for it with Get")

// Submit queues fn and returns the Future of its result. While [QueueLimit] submitted calls are queued
// it waits for room, in turn. Its errors are those of [Executor.Do] that mean that fn did not run.
//
// ctx lasts for the whole call. If it ends in the queue, the call is withdrawn and the Future gets
// ctx.Err(); to outlive a request, pass context.WithoutCancel. Cancel withdraws the call too. fn is
// given a child of ctx, which also ends when fn returns, and on Cancel(true), which interrupts the
// thread as well. Neither that flag nor its permit reaches the next call.
//
// A canceled Future is settled at once, while fn may still be running: let fn free what it uses.
// Listeners run on the executor's thread when fn settles the Future. Their panics are logged, also when
// ctx settles it.
//
// On the executor's own thread Submit queues fn behind the others and never waits, even past the limit.
// Get would then wait for its own thread: call the Future's Run first, which is valid only there.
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
	if err := e.awaitRoom(ctx, nested); err != nil {
		return nil, err
	}
	future := locks.NewFuture(asTask(ctx, e, fn))
	c := &call{job: jobOf(future)}
	switch e.queue.push(c) {
	case closed:
		return nil, ErrClosed
	case asleep:
		e.queue.wakeUp.Give()
	}
	stop := context.AfterFunc(ctx, func() {
		if err := ctx.Err(); e.queue.expire(c, err) {
			runListeners(func() { c.fail(err) })
		}
	})
	future.AddListener(func(T, error) {
		stop()
		e.queue.withdraw(c)
	})
	return future, nil
}

func (e *Executor) awaitRoom(ctx context.Context, nested bool) error {
	if nested {
		e.queue.reserve(nil)
		return nil
	}
	ticket := newCall()
	defer ticket.recycle()
	if e.queue.reserve(ticket) {
		return nil
	}
	if err := e.sleep(ctx, ticket); err != nil {
		return err
	}
	return ticket.err
}

// asTask gives fn a context that ends with the submitter's and with the Future's.
func asTask[T any](ctx context.Context, e *Executor, fn func(context.Context) (T, error)) func(context.Context) (T, error) {
	return func(ofFuture context.Context) (none T, err error) {
		if thread.Current() != e.thread {
			return none, errRunElsewhere
		}
		if err := ctx.Err(); err != nil {
			return none, err
		}
		both, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(ofFuture, cancel)()
		return fn(both)
	}
}

// A job is a submitted Future, of any type.
type job struct {
	future interface {
		Run()
		IsCanceled() bool
	}
	fail func(error)
}

func jobOf[T any](future *locks.Future[T]) *job {
	return &job{future, func(err error) {
		var none T
		future.Complete(none, err)
	}}
}
