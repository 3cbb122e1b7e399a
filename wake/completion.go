//go:build cgo

package wake

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/internal/unbubbled"
)

// MaxBytes is the most that parker_complete_bytes copies: 1 GiB.
const MaxBytes = 1 << 30

// ErrBytesLost is matched by the error of [Completion.Wait] when C gave a result whose bytes could not be
// copied. The error's text says why.
var ErrBytesLost = errors.New("wake: the result came without its bytes")

var (
	errTooLarge = fmt.Errorf("%w: they are more than 1 GiB: pass them in parts", ErrBytesLost)
	errNoMemory = fmt.Errorf("%w: C had no memory for the copy", ErrBytesLost)
)

// A Completion is one result that C will give later, with parker_complete or parker_complete_bytes. It
// needs no Close, and stays alive until it is completed, reachable or not. Any number of goroutines may
// use it at once.
//
// Make one with [NewCompletion]; the zero value is not usable.
type Completion struct {
	// The slot's lock guards changes. The fields are few, since the benchmark's row complete-1000 pays for
	// each byte in collections.
	lease    lease
	room     *bubbleRoom
	watchers *watchers

	outcome atomic.Uint32 // 0, and then done with C's flag about the bytes; the rest is set before it
	size    int32
	bytes   *byte // with a slice, a Completion would not be comparable
	result  int64
}

// watchers is what most completions never need.
type watchers struct {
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

// Token returns the number that C passes to parker_complete or parker_complete_bytes. It has 64 bits,
// so it does not fit a pointer on 32-bit systems.
func (c *Completion) Token() uint64 {
	c.lease.mustHaveBegun()
	c.room.close()
	return c.lease.token()
}

// Wait returns the result, or ctx.Err() if ctx ends first. A result beats a context that has ended, and
// every later call returns it too.
//
// When ctx has ended, the completion is still pending and C may still be using memory that you lent it.
// Free that in [Completion.AfterDone]. The only other error is [ErrBytesLost], which comes with the result.
func (c *Completion) Wait(ctx context.Context) (int64, error) {
	mustHaveContext(ctx)
	if !c.poll() && !c.room.wait(ctx, c.poll) && ctx.Err() == nil && !waiters.Poll(c.poll) {
		c.sleep(ctx.Done())
	}
	if !c.poll() {
		return 0, contexts.Err(ctx)
	}
	switch c.outcome.Load() {
	case done | tooLarge:
		return c.result, errTooLarge
	case done | noMemory:
		return c.result, errNoMemory
	}
	return c.result, nil
}

// Bytes returns the bytes that came with the result. It is nil until there is a result, and if that had
// none. They are in Go's own memory, so there is nothing to free. Every call returns the same slice.
func (c *Completion) Bytes() []byte {
	if !c.poll() {
		return nil
	}
	return unsafe.Slice(c.bytes, c.size)
}

// sleep returns when c has finished or canceled is closed.
func (c *Completion) sleep(canceled <-chan struct{}) {
	mine := sleepers.Get().(chan struct{})
	defer sleepers.Put(mine)
	woken := c.enlist(mine)
	if canceled == nil {
		<-woken
		return
	}
	select {
	case <-woken:
	case <-canceled:
		if woken == mine {
			c.withdraw(mine)
		}
	}
}

// enlist returns a channel that is ready once c has finished: the offered one, if c has none yet.
func (c *Completion) enlist(offered chan struct{}) <-chan struct{} {
	c.lease.mu.Lock()
	defer c.lease.mu.Unlock()
	switch {
	case !c.armLocked():
		return closedChannel
	case c.lease.sleeper != nil:
		return c.doneLocked()
	}
	c.lease.sleeper = offered
	return offered
}

// withdraw takes the lent channel back empty.
func (c *Completion) withdraw(lent chan struct{}) {
	c.lease.mu.Lock()
	defer c.lease.mu.Unlock()
	if c.finished() {
		<-lent
	} else {
		c.lease.sleeper = nil
	}
}

// Done returns a channel that is closed when there is a result, which Wait then returns at once.
func (c *Completion) Done() <-chan struct{} {
	c.poll()
	c.lease.mu.Lock()
	defer c.lease.mu.Unlock()
	if !c.armLocked() && (c.watchers == nil || c.watchers.done == nil) {
		return closedChannel
	}
	return c.doneLocked()
}

func (c *Completion) doneLocked() chan struct{} {
	if c.watch().done == nil {
		c.watchers.done = newChannel()
	}
	return c.watchers.done
}

func (c *Completion) watch() *watchers {
	if c.watchers == nil {
		c.watchers = new(watchers)
	}
	return c.watchers
}

// Complete gives the result from Go, and means that C never will: it refused the request, or has been shut
// down. The first result wins, from either language, and Complete reports whether this was it.
//
// Do not use it to end a wait while C is still working, since [Completion.AfterDone] would then free memory
// that C is using. End such a wait by its context.
func (c *Completion) Complete(result int64) bool {
	c.lease.mustHaveBegun()
	c.room.mustBeWakeable()
	c.lease.mu.Lock()
	defer c.lease.mu.Unlock()
	// Only C can change the state while the lock is held, and only away from pending.
	state := c.lease.state.Load()
	if state&^armed != c.lease.generation()|pending || !c.lease.state.CompareAndSwap(state, state+(claimed-pending)) {
		c.collectLocked() // the winner may have been stopped before it could announce its result
		return false
	}
	c.result = result
	c.finish(0)
	return true
}

// AfterDone has f called once with the result, on a goroutine of its own, as soon as there is one. It is
// the place to free what C was using when a wait gave up. Each call adds a function. It panics if f is nil.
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
	c.lease.mu.Lock()
	defer c.lease.mu.Unlock()
	if c.armLocked() {
		c.watch().after = append(c.watch().after, f)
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
	if c.finished() {
		return true
	}
	c.lease.mustHaveBegun()
	if status := c.lease.status(); status == pending || status == claimed {
		return false
	}
	c.lease.mu.Lock()
	defer c.lease.mu.Unlock()
	c.collectLocked()
	return true
}

func (c *Completion) finished() bool { return c.outcome.Load() != 0 }

func (c *Completion) collectLocked() {
	if c.lease.status() != done {
		return
	}
	acquireFromC()
	flag := c.lease.state.Load() & (hasBytes | tooLarge | noMemory)
	if c.result = c.lease.result.Load(); flag == hasBytes {
		result, bytes := c.lease.takeBytes()
		c.result, c.bytes, c.size = result, unsafe.SliceData(bytes), int32(len(bytes))
	}
	c.finish(flag)
}

// armLocked reports whether c is still pending, and if so the dispatcher will finish it.
func (c *Completion) armLocked() bool {
	if !c.finished() {
		c.lease.arm()
		c.collectLocked()
	}
	return !c.finished()
}

// finish frees the slot first, so that whoever sees the result can have it.
func (c *Completion) finish(flag uint64) {
	sleeper := c.lease.sleeper
	c.lease.end()
	c.outcome.Store(uint32(done | flag))
	c.room.wakeAll()
	if sleeper != nil {
		sleeper <- struct{}{}
	}
	if c.watchers != nil {
		c.watchers.finish(c.result)
	}
}

func (w *watchers) finish(result int64) {
	if w.done != nil {
		close(w.done)
	}
	if w.after != nil {
		unbubbled.Do(func() {
			for _, f := range w.after {
				go f(result)
			}
		})
		w.after = nil
	}
}
