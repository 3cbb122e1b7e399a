package executor

import (
	"context"

	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/unbubbled"
	"github.com/go-parker/parker/internal/waiter"
)

// sleep waits until c is finished, or until it has withdrawn c, and then returns why.
//
// A withdrawal that fails has lost to whoever took c out of its list. That party will finish c, and may
// be running fn on the caller's memory, so the wait goes on without a limit.
func (e *Executor) sleep(ctx context.Context, c *call) error { return e.await(ctx, c, true) }

// sleepThroughInterrupts is sleep, except that an interrupt only leaves the caller's flag set.
func (e *Executor) sleepThroughInterrupts(ctx context.Context, c *call) error {
	return e.await(ctx, c, false)
}

func (e *Executor) await(ctx context.Context, c *call, interruptible bool) error {
	c.waiter.Init()
	defer c.waiter.Forget()
	// A goroutine that sleeps on its Waiter in a bubble can be woken only from that bubble. A channel
	// that was made outside serves wherever the caller is, and is cheaper than finding that out.
	c.onChannel = c.waiter.Thread() == nil && !e.bubbled
	if c.onChannel && c.woken == nil {
		unbubbled.Do(func() { c.woken = make(chan role, 1) })
	}
	if !c.state.CompareAndSwap(pending, sleeping) {
		return nil
	}
	if c.onChannel {
		return e.sleepOnChannel(ctx, c)
	}
	return e.sleepOnWaiter(contexts.Steady(ctx), c, interruptible)
}

func (e *Executor) sleepOnChannel(ctx context.Context, c *call) error {
	if done := ctx.Done(); done != nil {
		select {
		case as := <-c.woken:
			e.relay.play(as, &e.callers)
			return nil
		case <-done:
			if e.queue.withdraw(c) {
				return contexts.Err(ctx)
			}
		}
	}
	e.relay.play(<-c.woken, &e.callers)
	return nil
}

func (e *Executor) sleepOnWaiter(ctx context.Context, c *call, interruptible bool) error {
	c.waiter.WaitsFor((*heldExecutor)(e))
	defer c.waiter.Finish()
	for interruptible || ctx.Done() != nil {
		err := c.waiter.Await(e, waiter.Context(ctx))
		ignored := !interruptible && err == thread.ErrInterrupted //nolint:errorlint // never wrapped
		if err == nil || !ignored && e.queue.withdraw(c) {
			return err
		}
		if c.waiter.Overrule(err); !ignored {
			break
		}
	}
	return c.waiter.Await(e, waiter.Forever())
}
