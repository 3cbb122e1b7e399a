//go:build cgo

package wake

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/unbubbled"
)

// A Completion is one result that C will give later, with parker_complete. It needs no Close, and stays
// alive until it is completed, reachable or not. Any number of goroutines may use it at once.
//
// Make one with [NewCompletion]; the zero value is not usable.
type Completion struct {
	lease lease
	room  *bubbleRoom

	mu       sync.Mutex
	finished atomic.Bool
	result   int64         // set before finished
	sleeper  chan struct{} // lent by the first waiter, which spares most completions a channel
	extras   *extras
}

// extras is what most completions never need.
type extras struct {
	done  chan struct{}
	after []func(int64)
}

var (
	sleepers      = sync.Pool{New: func() any { return newChannel() }}
	closedChannel = make(chan struct{})
)

func init() { close(closedChannel) }

// NewCompletion returns a pending completion. The error is [ErrTooManyTokens], or says that the system
// refused memory or a descriptor.
func NewCompletion() (*Completion, error) {
	c := &Completion{room: newBubbleRoom()}
	if err := c.lease.begin(c, pending); err != nil {
		return nil, err
	}
	return c, nil
}

// Token returns the number that C passes to parker_complete.
func (c *Completion) Token() uint64 {
	c.lease.mustHaveBegun()
	c.room.close()
	return c.lease.token()
}

// Wait returns the result, or ctx.Err() if ctx ends first. A result beats a context that has ended, and
// every later call returns it too.
//
// After an error the completion is still pending, and C may still be using what it was given. Free that
// in [Completion.AfterDone].
func (c *Completion) Wait(ctx context.Context) (int64, error) {
	mustHaveContext(ctx)
	if !c.poll() && !c.room.wait(ctx, c.poll) && ctx.Err() == nil && !pollIfAlone(c.poll) {
		c.sleep(ctx)
	}
	if !c.poll() {
		return 0, ctx.Err()
	}
	return c.result, nil
}

// sleep returns when c has finished or ctx has ended.
func (c *Completion) sleep(ctx context.Context) {
	mine := sleepers.Get().(chan struct{})
	defer sleepers.Put(mine)
	if woken := c.enlist(mine); woken != mine {
		receive(ctx, woken)
	} else if receive(ctx, mine) || c.withdraw() {
		dispatcher.backlog.Add(-1)
	}
}

// receive reports whether it received before ctx ended.
func receive(ctx context.Context, ch <-chan struct{}) bool {
	if ctx.Done() == nil {
		<-ch
		return true
	}
	select {
	case <-ch:
		return true
	case <-ctx.Done():
		return false
	}
}

// enlist returns a channel that is ready once c has finished: the offered one, if c has none yet.
func (c *Completion) enlist(offered chan struct{}) <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case !c.armLocked():
		return closedChannel
	case c.sleeper != nil:
		return c.doneLocked()
	}
	c.sleeper = offered
	return offered
}

// withdraw takes the sleeper back empty, and reports whether it had been woken after all.
func (c *Completion) withdraw() (woken bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if woken = c.finished.Load(); woken {
		<-c.sleeper
	}
	c.sleeper = nil
	return woken
}

// Done returns a channel that is closed when there is a result, which Wait then returns at once.
func (c *Completion) Done() <-chan struct{} {
	c.poll()
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.armLocked() && (c.extras == nil || c.extras.done == nil) {
		return closedChannel
	}
	return c.doneLocked()
}

func (c *Completion) doneLocked() chan struct{} {
	if c.needExtras().done == nil {
		c.extras.done = newChannel()
	}
	return c.extras.done
}

func (c *Completion) needExtras() *extras {
	if c.extras == nil {
		c.extras = new(extras)
	}
	return c.extras
}

// Complete gives the result from Go, as when C has refused the request. The first result wins, from
// either language: Complete reports whether this was it.
func (c *Completion) Complete(result int64) bool {
	c.lease.mustHaveBegun()
	c.room.mustBeWakeable()
	c.mu.Lock()
	defer c.mu.Unlock()
	// Only C can change the state while the lock is held, and only away from pending.
	state := c.lease.state.Load()
	if state&^armed != c.lease.generation()|pending || !c.lease.state.CompareAndSwap(state, state+(claimed-pending)) {
		return false
	}
	c.finish(result)
	return true
}

// AfterDone has f called once with the result, on a goroutine of its own, as soon as there is one. Each
// call adds a function. It panics if f is nil.
func (c *Completion) AfterDone(f func(result int64)) {
	if f == nil {
		panic("wake: AfterDone of a nil function")
	}
	if c.poll() || bubble.Inside() { // f belongs in the caller's bubble, which the dispatcher is not in
		go func() {
			result, _ := c.Wait(context.Background())
			f(result)
		}()
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.armLocked() {
		c.needExtras().after = append(c.needExtras().after, f)
	} else {
		go f(c.result)
	}
}

// String describes the completion by its token and state.
func (c *Completion) String() string {
	if c.poll() {
		return fmt.Sprintf("Completion(%#x, result %d)", c.lease.token(), c.result)
	}
	return fmt.Sprintf("Completion(%#x, pending)", c.lease.token())
}

// poll reports whether there is a result, without relying on the dispatcher to have seen it.
func (c *Completion) poll() bool {
	if c.finished.Load() {
		return true
	}
	c.lease.mustHaveBegun()
	if status := c.lease.status(); status == pending || status == claimed {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.collectLocked()
	return true
}

func (c *Completion) collect() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.collectLocked()
}

func (c *Completion) collectLocked() {
	if c.lease.status() == done {
		acquireFromC()
		c.finish(c.lease.result.Load())
	}
}

// armLocked reports whether c is still pending, and if so the dispatcher will finish it.
func (c *Completion) armLocked() bool {
	if !c.finished.Load() {
		c.lease.arm()
		c.collectLocked()
	}
	return !c.finished.Load()
}

// finish frees the slot first, so that whoever sees the result can have it.
func (c *Completion) finish(result int64) {
	c.lease.end()
	c.result = result
	c.finished.Store(true)
	c.room.wakeAll()
	if c.sleeper != nil {
		dispatcher.backlog.Add(1)
		c.sleeper <- struct{}{}
	}
	if c.extras != nil {
		c.extras.finish(result)
	}
}

func (e *extras) finish(result int64) {
	if e.done != nil {
		close(e.done)
	}
	if e.after != nil {
		unbubbled.Do(func() {
			for _, f := range e.after {
				go f(result)
			}
		})
		e.after = nil
	}
}
