package locks

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// Hooks give a [Synchronizer]'s state word its meaning. Set the exclusive pair, the shared pair, or
// both. A hook must not block, and may be called by several goroutines at once, so it changes the
// state by compare-and-swap. If one panics or calls Goexit, its caller leaves the queue first.
type Hooks struct {
	// TryAcquire takes n from the state if it can. Only a newcomer or the first in the queue calls
	// it, perhaps many times. overtaking is true for a newcomer that would go ahead of the queue:
	// to be fair, refuse then. It is false for the Try forms, which always may.
	TryAcquire func(state *atomic.Int64, n int, overtaking bool) bool

	// TryRelease gives n back, and reports whether a waiter may now succeed.
	TryRelease func(state *atomic.Int64, n int) bool

	// TryAcquireShared and TryReleaseShared are the same for the shared mode, in which a waiter that
	// succeeds wakes the next if that one is shared too.
	TryAcquireShared func(state *atomic.Int64, n int, overtaking bool) bool
	TryReleaseShared func(state *atomic.Int64, n int) bool

	// Held is needed for conditions. It reports whether the caller holds the state exclusively, and
	// the n with which TryRelease frees it and TryAcquire restores it.
	Held func(state *atomic.Int64) (n int, held bool)

	// Blocker is what waiting threads report as their blocker. The default is the Synchronizer.
	Blocker any
}

// A Synchronizer is Java's AbstractQueuedSynchronizer: it does the queueing, parking, timeouts and
// cancellation, and its [Hooks] decide who may proceed. A method whose hook is not set panics with
// [ErrInvalidArgument].
//
// A wait looks at its context before each call of a hook. It cannot undo a hook's success, so that stands
// even if the context ends during the call.
type Synchronizer struct {
	waitQueue
	hooks Hooks
}

// NewSynchronizer returns a Synchronizer whose state is zero.
func NewSynchronizer(hooks Hooks) *Synchronizer {
	s := &Synchronizer{hooks: hooks}
	if hooks.Blocker == nil {
		s.hooks.Blocker = s
	}
	return s
}

// State returns the state word. A change made other than through a release wakes nobody.
func (s *Synchronizer) State() *atomic.Int64 { return &s.state }

// Acquire waits until the TryAcquire hook succeeds.
func (s *Synchronizer) Acquire(n int) { must(s.acquire(s.exclusive(int64(n)), waiter.Forever())) }

// TryAcquire calls its hook once.
func (s *Synchronizer) TryAcquire(n int) bool { return s.exclusive(0).tryAcquire(int64(n), false) }

// AcquireContext is Acquire until ctx is done or the thread is interrupted.
func (s *Synchronizer) AcquireContext(ctx context.Context, n int) error {
	return s.acquire(s.exclusive(int64(n)), waiter.Context(ctx))
}

// AcquireTimeout is Acquire for at most d, or until the thread is interrupted.
func (s *Synchronizer) AcquireTimeout(n int, d time.Duration) error {
	return s.acquire(s.exclusive(int64(n)), waiter.Timeout(d))
}

// Release calls the TryRelease hook and returns its result. If that is true, it wakes the first waiter.
func (s *Synchronizer) Release(n int) bool { return s.releaseWith(s.hooks.TryRelease, "TryRelease", n) }

// AcquireShared waits until the TryAcquireShared hook succeeds.
func (s *Synchronizer) AcquireShared(n int) { must(s.acquire(s.shared(n), waiter.Forever())) }

// TryAcquireShared calls its hook once.
func (s *Synchronizer) TryAcquireShared(n int) bool { return s.shared(n).tryAcquire(int64(n), false) }

// AcquireSharedContext is AcquireShared until ctx is done or the thread is interrupted.
func (s *Synchronizer) AcquireSharedContext(ctx context.Context, n int) error {
	return s.acquire(s.shared(n), waiter.Context(ctx))
}

// AcquireSharedTimeout is AcquireShared for at most d, or until the thread is interrupted.
func (s *Synchronizer) AcquireSharedTimeout(n int, d time.Duration) error {
	return s.acquire(s.shared(n), waiter.Timeout(d))
}

// ReleaseShared is Release with the TryReleaseShared hook.
func (s *Synchronizer) ReleaseShared(n int) bool {
	return s.releaseWith(s.hooks.TryReleaseShared, "TryReleaseShared", n)
}

// NewCondition returns a condition of the exclusive mode. It needs the exclusive hooks and Held.
func (s *Synchronizer) NewCondition() *Condition {
	needHook(s.hooks.TryAcquire != nil, "TryAcquire")
	needHook(s.hooks.TryRelease != nil, "TryRelease")
	needHook(s.hooks.Held != nil, "Held")
	return &Condition{lock: s}
}

func needHook(isSet bool, name string) {
	if !isSet {
		panic(invalid("the Synchronizer has no %s hook: set it in the Hooks given to NewSynchronizer", name))
	}
}

type (
	exclusiveHook Synchronizer
	sharedHook    Synchronizer
)

func (h *exclusiveHook) tryAcquire(n int64, overtaking bool) bool {
	return h.hooks.TryAcquire(&h.state, int(n), overtaking)
}

func (h *sharedHook) tryAcquire(n int64, overtaking bool) bool {
	return h.hooks.TryAcquireShared(&h.state, int(n), overtaking)
}

func (s *Synchronizer) exclusive(n int64) request {
	needHook(s.hooks.TryAcquire != nil, "TryAcquire")
	return request{acquirer: (*exclusiveHook)(s), amount: n, blocker: s.hooks.Blocker}
}

func (s *Synchronizer) shared(n int) request {
	needHook(s.hooks.TryAcquireShared != nil, "TryAcquireShared")
	return request{acquirer: (*sharedHook)(s), amount: int64(n), shared: true, blocker: s.hooks.Blocker}
}

func (s *Synchronizer) releaseWith(hook func(*atomic.Int64, int) bool, name string, n int) bool {
	needHook(hook != nil, name)
	if !hook(&s.state, n) {
		return false
	}
	s.wakeFirst()
	return true
}

func (s *Synchronizer) holding() (int64, bool) {
	n, held := s.hooks.Held(&s.state)
	return int64(n), held
}

func (s *Synchronizer) releaseAll(holds int64) {
	if !s.Release(int(holds)) {
		panic(invalid("TryRelease did not free the Synchronizer: Held must return the n that does"))
	}
}
