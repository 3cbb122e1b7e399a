//go:build cgo

package wake

import (
	"context"
	"errors"
	"fmt"

	"github.com/go-parker/parker/internal/contexts"
)

// ErrClosed is the error of a wait on an [Event] that is closed.
var ErrClosed = errors.New("wake: the event is closed")

// An Event is a permit for ordinary goroutines, which C gives with parker_notify. Notices do not add up,
// so look for all the work there is after each wait. Any number of goroutines may use it at once, and
// each permit goes to one of them.
//
// Make one with [NewEvent]; the zero value is not usable. It stays alive until it is closed.
type Event struct {
	lease lease
	room  *bubbleRoom

	// The slot's lock guards closed, and is held to send on permit or close it.
	permit chan struct{} // a notice is in the slot until it is collected, and then here
	closed bool
}

// NewEvent returns an open event that has no permit. The error is [ErrTooManyTokens], or says that the
// system refused memory or a descriptor.
func NewEvent() (*Event, error) {
	e := &Event{room: newBubbleRoom(), permit: newChannel()}
	if err := e.lease.begin(e, quiet); err != nil {
		return nil, err
	}
	return e, nil
}

// Token returns the number that C passes to parker_notify.
func (e *Event) Token() uint64 {
	e.lease.mustHaveBegun()
	e.room.close()
	return e.lease.token()
}

// Wait takes the permit, and waits for one if need be. It returns [ErrClosed] if the event is closed, or
// ctx.Err() if ctx ends first. A permit that is there when Wait is called beats both.
//
// After an error it has taken nothing. When ctx ends a wait that is asleep, a later notice, or one that is
// still on its way from C, is left for the next wait. If both come just as it falls asleep, either may win.
func (e *Event) Wait(ctx context.Context) (err error) {
	e.lease.mustHaveBegun()
	mustHaveContext(ctx)
	try := func() (ended bool) {
		ended, err = e.take()
		return ended
	}
	if try() || e.room.wait(ctx, try) {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if waiters.Poll(e.hasPermit) && ctx.Err() == nil && try() {
		return err
	}
	permit := e.C()
	if err := ctx.Err(); err != nil { // it ended during the poll, perhaps before a notice
		return err
	}
	select {
	case _, open := <-permit:
		return closedUnless(open)
	case <-ctx.Done():
		return contexts.Err(ctx)
	}
}

// take is a Wait that does not block. It merges a notice in the slot with one in the channel.
func (e *Event) take() (ended bool, err error) {
	e.lease.mu.Lock()
	defer e.lease.mu.Unlock()
	inSlot := e.takeNotice()
	select {
	case _, open := <-e.permit:
		return true, closedUnless(open)
	default:
		return inSlot, nil
	}
}

func closedUnless(open bool) error {
	if !open {
		return ErrClosed
	}
	return nil
}

// C returns the channel of the permit, for select: a receive takes it, as Wait does. Close closes it.
//
// It is always the same channel, but call C for each receive. That merges the notices that C code has
// given so far, of which one may otherwise arrive after the receive, as a second permit.
//
// A select with a default case may miss a permit while another notice is being merged with it. The permit
// is not lost. Wait with a context that has ended is a try that never misses.
func (e *Event) C() <-chan struct{} {
	e.lease.mustHaveBegun()
	e.lease.mu.Lock()
	defer e.lease.mu.Unlock()
	if !e.closed {
		e.lease.arm()
		e.collectLocked()
	}
	return e.permit
}

// Notify gives the permit from Go. It does nothing if the event is closed.
func (e *Event) Notify() {
	e.lease.mustHaveBegun()
	e.room.mustBeWakeable()
	e.lease.mu.Lock()
	defer e.lease.mu.Unlock()
	if !e.closed {
		e.takeNotice()
		e.give()
	}
}

// Close ends every wait and makes the token stale, so C may go on using it. A permit that was given
// before can still be taken, as from a closed channel. Closing again does nothing.
func (e *Event) Close() {
	e.lease.mustHaveBegun()
	e.room.mustBeWakeable()
	e.lease.mu.Lock()
	defer e.lease.mu.Unlock()
	if e.closed {
		return
	}
	e.closed = true
	if e.lease.end() == notified {
		acquireFromC()
		e.give()
	}
	close(e.permit)
	e.room.wakeAll()
}

// String describes the event by its token and state.
func (e *Event) String() string {
	e.lease.mustHaveBegun()
	e.lease.mu.Lock()
	defer e.lease.mu.Unlock()
	state := "no permit"
	if e.closed {
		state = "closed"
	} else if e.hasPermit() {
		state = "permit"
	}
	return fmt.Sprintf("Event(%#x, %s)", e.lease.token(), state)
}

func (e *Event) hasPermit() bool { return len(e.permit) > 0 || e.lease.status() == notified }

func (e *Event) collectLocked() {
	if e.takeNotice() {
		e.give()
	}
}

// takeNotice clears the slot's notice. The lock keeps the slot from being freed meanwhile.
func (e *Event) takeNotice() bool {
	if e.lease.status() != notified {
		return false
	}
	e.lease.state.And(^uint64(notified - quiet))
	acquireFromC()
	return true
}

// give replaces a permit that is there, because only a send orders this notice before the receive.
func (e *Event) give() {
	select {
	case <-e.permit:
	default:
	}
	e.permit <- struct{}{}
	e.room.wakeAll()
}
