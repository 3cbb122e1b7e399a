package executor

import (
	"context"

	"github.com/go-parker/parker/internal/thread"
)

// Close refuses new calls with [ErrClosed], lets those that are queued run, and waits, through
// interrupts, until the executor has finished with its thread. Under [Host] it wakes the loop and waits
// for it to return. Anyone may call Close, any number of times.
//
// On the executor's own thread it does not wait: the queued calls run after the current one.
//
// The destructors of the OS thread's C thread-local data may run after Close has returned, and one that
// calls Go crashes the program. So release per-thread C state in a last call, before Close.
func (e *Executor) Close() { _ = e.Shutdown(context.Background()) }

// Shutdown is [Executor.Close] until ctx ends. Then the calls that are still queued get [ErrClosed], and
// it returns ctx.Err(). A call that has begun runs on, and Close can still wait for it. The listeners of
// the refused Futures run on Shutdown's caller, so one that blocks holds it up.
//
// Its only other error is that of a [Host] whose loop cannot be woken.
func (e *Executor) Shutdown(ctx context.Context) error {
	e.checkCaller()
	checkContext(ctx)
	if e.queue.close() {
		e.wakeThread()
	}
	var err error
	if thread.Current() == e.thread {
		err = ctx.Err()
	} else {
		err = e.awaitEnd(ctx)
	}
	if err != nil {
		failRefused(e.queue.refuseAll())
	}
	return err
}

func (e *Executor) awaitEnd(ctx context.Context) error {
	ticket := newCall()
	defer ticket.recycle()
	if e.queue.notifyOfEnd(ticket) {
		if err := e.sleepThroughInterrupts(ctx, ticket); err != nil {
			return err
		}
	}
	if ticket.err == nil && !e.lent {
		e.Thread().Join()
	}
	return ticket.err
}

// failRefused settles the Futures of the calls from refuseAll.
func failRefused(submitted []*call) {
	for _, c := range submitted {
		runListeners(func() { c.job.fail(ErrClosed) })
	}
}
