package executor

import (
	"context"

	"github.com/go-parker/parker/internal/unbubbled"
	"github.com/go-parker/parker/internal/waiter"
)

// noLimit is for a wait that not even an interrupt ends.
var noLimit context.Context

// sleep waits until c is finished, or until it has withdrawn c, and then returns why.
//
// A withdrawal that fails has lost to whoever took c out of its list. That party will finish c, and may
// be running fn on the caller's memory, so the wait goes on without a limit.
func (e *Executor) sleep(ctx context.Context, c *call) error {
	c.waiter.Init()
	defer c.waiter.Forget()
	// A goroutine that sleeps on its Waiter in a bubble can be woken only from that bubble. A channel
	// that was made outside serves wherever the caller is, and is cheaper than finding that out.
	c.onChannel = c.waiter.Thread() == nil && !e.bubbled
	if c.onChannel && c.woken == nil {
		unbubbled.Do(func() { c.woken = make(chan bool, 1) })
	}
	if !c.state.CompareAndSwap(pending, sleeping) {
		return nil
	}
	if c.onChannel {
		return e.sleepOnChannel(ctx, c)
	}
	return e.sleepOnWaiter(ctx, c)
}

func (e *Executor) sleepOnChannel(ctx context.Context, c *call) error {
	if ctx != noLimit && ctx.Done() != nil {
		select {
		case counted := <-c.woken:
			e.noteAwake(counted)
			return nil
		case <-ctx.Done():
			if e.queue.withdraw(c) {
				return ctx.Err()
			}
		}
	}
	e.noteAwake(<-c.woken)
	return nil
}

func (e *Executor) noteAwake(counted bool) {
	if counted {
		e.callers.Woken(-1)
	}
}

func (e *Executor) sleepOnWaiter(ctx context.Context, c *call) error {
	c.waiter.WaitsFor((*heldExecutor)(e))
	defer c.waiter.Finish()
	if ctx != noLimit {
		err := c.waiter.Await(e, waiter.Context(ctx))
		if err == nil || e.queue.withdraw(c) {
			return err
		}
		c.waiter.Overrule(err)
	}
	return c.waiter.Await(e, waiter.Forever())
}
