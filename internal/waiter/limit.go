package waiter

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/internal/thread"
)

// Package locks exports these.
var (
	ErrTimeout         = error(timeoutError{})
	ErrInvalidArgument = errors.New("locks: invalid argument")
)

// timeoutError answers os.IsTimeout.
type timeoutError struct{}

func (timeoutError) Error() string { return "locks: timed out" }
func (timeoutError) Timeout() bool { return true }

var errNilContext = fmt.Errorf("%w: the context is nil: pass context.Background(), or use the form without one", ErrInvalidArgument)

type limitKind int

const (
	forever limitKind = iota
	untilDone
	forDuration
	untilWallClock
)

// A Limit is what may end a wait early. Every limit but Forever includes an interrupt.
type Limit struct {
	kind    limitKind
	ctx     context.Context
	done    <-chan struct{} // see Done
	hasDone bool
	timeout time.Duration
	at      time.Time // the deadline on the wall clock, or when the timeout began
}

// Forever is no limit.
func Forever() *Limit { return &Limit{} }

// Context lasts until ctx is done.
func Context(ctx context.Context) *Limit { return &Limit{kind: untilDone, ctx: ctx} }

// Timeout lasts for d from the first call of Left, so that a call that never waits reads no clock.
func Timeout(d time.Duration) *Limit { return &Limit{kind: forDuration, timeout: d} }

// Until lasts until the wall clock shows deadline.
func Until(deadline time.Time) *Limit { return &Limit{kind: untilWallClock, at: deadline.Round(0)} }

// Admit makes the checks that come before a first attempt: the interrupt flag, which it clears, and
// the context. A time that is up still gets its attempt.
func (l *Limit) Admit() error {
	switch l.kind {
	case forever:
		return nil
	case untilDone:
		if l.ctx == nil {
			panic(errNilContext)
		}
		if err := takeInterrupt(); err != nil {
			return err
		}
		return l.ctx.Err()
	default:
		return takeInterrupt()
	}
}

func takeInterrupt() error {
	if self := thread.Current(); self != nil && self.ClearInterrupt() {
		return thread.ErrInterrupted
	}
	return nil
}

// Done returns the context's channel, or nil. From then on that channel alone says whether the context has
// ended, so that the waiter and its wakers agree even about a context that changes it.
func (l *Limit) Done() <-chan struct{} {
	if l.kind == untilDone && !l.hasDone {
		l.done, l.hasDone = l.ctx.Done(), true
	}
	return l.done
}

// IsCanceled reports whether the limit is a context that has ended.
func (l *Limit) IsCanceled() bool { return l.kind == untilDone && l.contextHasEnded() }

func (l *Limit) contextHasEnded() bool {
	if !l.hasDone {
		return l.ctx.Err() != nil
	}
	return contexts.IsClosed(l.done)
}

// Err is the error of a limit that IsCanceled. It is never nil.
func (l *Limit) Err() error { return contexts.Err(l.ctx) }

// pinned returns the context, tied to the channel of Done.
func (l *Limit) pinned() context.Context {
	if l.Done() == nil && l.ctx.Done() == nil {
		return l.ctx // which saves an allocation
	}
	return contexts.WithDone(l.ctx, l.done)
}

// AllowsWaiting is false for a timeout that is one attempt. It reads no clock.
func (l *Limit) AllowsWaiting() bool { return l.kind != forDuration || l.timeout > 0 }

// Left returns the time left of a timed limit, or the error of a limit that has run out.
func (l *Limit) Left() (left time.Duration, err error) {
	switch l.kind {
	case forever:
		return 0, nil
	case untilDone:
		if l.IsCanceled() {
			return 0, l.Err()
		}
		return 0, nil
	case untilWallClock:
		left = time.Until(l.at)
	case forDuration:
		if left = l.timeout; left > 0 && l.at.IsZero() {
			l.at = time.Now()
		} else if left > 0 {
			left -= time.Since(l.at)
		}
	}
	if left <= 0 {
		return 0, ErrTimeout
	}
	return left, nil
}
