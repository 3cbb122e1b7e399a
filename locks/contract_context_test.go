package locks_test

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

// A scene is a wait with a context that cannot succeed until offer has been called.
type scene struct {
	queued
	wait  func(context.Context) error // after a success it holds no lock
	offer func()                      // enough for one wait
	stays func() bool                 // whether an offer that nobody took is there; nil if such an offer is lost
}

type sceneKind struct {
	name      string
	boundOnly bool
	set       func(t *testing.T, giver *actor.Actor) scene
}

// thenRelease makes a lock's acquire the wait of a scene.
func thenRelease(acquire func(context.Context) error, release func()) func(context.Context) error {
	return func(ctx context.Context) error {
		err := acquire(ctx)
		if err == nil {
			release()
		}
		return err
	}
}

func lockScenes(kind lockKind) (kinds []sceneKind) {
	add := func(side string, wait func(l fullLock) func(context.Context) error) {
		if l, ok := kind.make().(fullLock); !ok || wait(l) == nil {
			return
		}
		kinds = append(kinds, sceneKind{kind.name + side, kind.boundOnly, func(_ *testing.T, giver *actor.Actor) scene {
			l := kind.make().(fullLock)
			giver.Do(l.Lock)
			return scene{l, wait(l), l.Unlock, l.TryLock}
		}})
	}
	add("", func(l fullLock) func(context.Context) error { return thenRelease(l.LockContext, l.Unlock) })
	add("-read", func(l fullLock) func(context.Context) error {
		switch l := l.(type) {
		case stampedWriter:
			return thenRelease(func(ctx context.Context) error { return errorOf(l.RLockContext(ctx)) }, l.RLocker().Unlock)
		case interface {
			RLockContext(context.Context) error
			RUnlock()
		}:
			return thenRelease(l.RLockContext, l.RUnlock)
		}
		return nil
	})

	type withConditions interface {
		sync.Locker
		NewCondition() *locks.Condition
	}
	if _, ok := kind.make().(withConditions); ok {
		kinds = append(kinds, sceneKind{"Condition-" + kind.name, kind.boundOnly, func(*testing.T, *actor.Actor) scene {
			l := kind.make().(withConditions)
			c := l.NewCondition()
			return scene{c, func(ctx context.Context) error {
				l.Lock()
				defer l.Unlock()
				return c.AwaitContext(ctx)
			}, func() { l.Lock(); c.Signal(); l.Unlock() }, nil}
		}})
	}
	return kinds
}

func queueScenes(f locks.Fairness) (kinds []sceneKind) {
	add := func(name string, set func() scene) {
		kinds = append(kinds, sceneKind{name + "-" + f.String(), false, func(*testing.T, *actor.Actor) scene { return set() }})
	}
	taking := func(q intQueue) func(context.Context) error {
		return func(ctx context.Context) error { return errorOf(q.TakeContext(ctx)) }
	}
	putting := func(q intQueue) func(context.Context) error {
		return func(ctx context.Context) error { return q.PutContext(ctx, 9) }
	}
	add("BlockingQueue-take", func() scene {
		q := locks.NewBlockingQueue[int](1, f)
		return scene{q, taking(q), func() { q.Put(1) }, func() bool { return q.Len() == 1 }}
	})
	for name, makeRoom := range map[string]func(intQueue){"put": func(q intQueue) { q.Take() }, "put-drained": func(q intQueue) { q.Drain() }} {
		add("BlockingQueue-"+name, func() scene {
			q := locks.NewBlockingQueue[int](1, f)
			fill(q)
			return scene{q, putting(q), func() { makeRoom(q) }, func() bool { return q.Len() == 0 }}
		})
	}
	add("SynchronousQueue-take", func() scene {
		q := locks.NewSynchronousQueue[int](f)
		return scene{q, taking(q), func() { q.TryPut(1) }, nil}
	})
	add("SynchronousQueue-put", func() scene {
		q := locks.NewSynchronousQueue[int](f)
		return scene{q, putting(q), func() { q.TryTake() }, nil}
	})
	return kinds
}

// openingScenes are the waits for something that happens once, and for all.
var openingScenes = []sceneKind{
	{"CountDownLatch", false, func(*testing.T, *actor.Actor) scene {
		l := locks.NewCountDownLatch(1)
		return scene{l, l.AwaitContext, l.CountDown, l.TryAwait}
	}},
	{"Phaser", false, func(*testing.T, *actor.Actor) scene {
		p := locks.NewPhaser(1, nil)
		wait := func(ctx context.Context) error { return errorOf(p.AwaitAdvanceContext(ctx, 0)) }
		return scene{p, wait, func() { p.Arrive() }, func() bool { return p.Phase() == 1 }}
	}},
	{"Once", false, func(t *testing.T, _ *actor.Actor) scene {
		var o locks.Once
		fn := newPause()
		run := actor.Plain(t).Go(func() { o.Do(fn.hold) })
		fn.awaitHeld()
		end := sync.OnceFunc(func() { fn.resume(); run.Wait() })
		t.Cleanup(end)
		return scene{onceWaiters{&o}, func(ctx context.Context) error { return o.DoContext(ctx, func() {}) }, end, o.IsDone}
	}},
}

type onceWaiters struct{ *locks.Once }

func (o onceWaiters) QueueLength() int { return o.Stacked() }

// These two keep the rules about contexts in their own ways.
var (
	barrierScene = sceneKind{"CyclicBarrier", false, func(*testing.T, *actor.Actor) scene {
		b := locks.NewCyclicBarrier(2, nil)
		return scene{b, func(ctx context.Context) error { return errorOf(b.AwaitContext(ctx)) }, func() { _, _ = b.Await() }, b.IsBroken}
	}}
	futureScene = sceneKind{"Future", false, func(*testing.T, *actor.Actor) scene {
		f := new(locks.Future[int])
		return scene{futureWaiters{f}, func(ctx context.Context) error { return errorOf(f.GetContext(ctx)) }, func() { f.Complete(1, nil) }, nil}
	}}
)

type futureWaiters struct{ *locks.Future[int] }

func (f futureWaiters) QueueLength() int { return f.Stacked() }

func scenes(more ...sceneKind) (kinds []sceneKind) {
	for _, kind := range allLocks() {
		kinds = append(kinds, lockScenes(kind)...)
	}
	kinds = append(append(kinds, queueScenes(locks.Barging)...), queueScenes(locks.Fair)...)
	return append(append(kinds, openingScenes...), more...)
}

func eachScene(t *testing.T, kinds []sceneKind, test func(t *testing.T, s scene, giver *actor.Actor, hire crew)) {
	for _, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			eachCrew(t, kind.boundOnly, func(t *testing.T, hire crew) {
				giver := hire()
				test(t, kind.set(t, giver), giver, hire)
			})
		})
	}
}

// begin returns once a waits in s. A Synchronizer has to be asleep, since it keeps what a hook has taken.
func (s scene) begin(ctx context.Context, a *actor.Actor) *actor.Call[error] {
	call := queueUp(s, a, func() error { return s.wait(ctx) })
	if l, ok := s.queued.(customLock); ok {
		testkit.WaitFor("the first waiter to sleep", l.FirstSleeps)
	}
	return call
}

func TestContractCancelThatCameFirstLeavesTheOffer(t *testing.T) {
	eachScene(t, scenes(barrierScene), func(t *testing.T, s scene, giver *actor.Actor, hire crew) {
		ctx, cancel := context.WithCancel(t.Context())
		call := s.begin(ctx, hire())
		giver.Do(func() { cancel(); s.offer() })
		require.ErrorIs(t, call.Result(), context.Canceled)
		assert.True(t, s.stays == nil || actor.Get(giver, s.stays))
	})
}

// One of the two is ahead of the live waiter, even where the last in is the first out.
func TestContractCancelThatCameFirstPassesTheOfferOn(t *testing.T) {
	eachScene(t, scenes(), func(t *testing.T, s scene, giver *actor.Actor, hire crew) {
		ctx, cancel := context.WithCancel(t.Context())
		first, live, last := s.begin(ctx, hire()), s.begin(t.Context(), hire()), s.begin(ctx, hire())
		giver.Do(func() { cancel(); s.offer() })
		require.ErrorIs(t, first.Result(), context.Canceled)
		require.ErrorIs(t, last.Result(), context.Canceled)
		assert.NoError(t, live.Result())
	})
}

// An overtakenContext answers its first Err with nil, and lets meanwhile happen before the caller goes on.
type overtakenContext struct {
	context.Context
	asked     atomic.Bool
	meanwhile func()
}

func (c *overtakenContext) Err() error {
	err := c.Context.Err()
	if !c.asked.Swap(true) {
		c.meanwhile()
	}
	return err
}

func TestContractCancelAndOfferBetweenTheLookAndTheTry(t *testing.T) {
	eachScene(t, scenes(), func(t *testing.T, s scene, giver *actor.Actor, hire crew) {
		if _, keepsAHooksSuccess := s.queued.(customLock); keepsAHooksSuccess || s.stays == nil {
			return
		}
		inner, cancel := context.WithCancel(t.Context())
		ctx := &overtakenContext{Context: inner, meanwhile: func() { cancel(); giver.Do(s.offer) }}
		require.ErrorIs(t, actor.Get(hire(), func() error { return s.wait(ctx) }), context.Canceled)
		assert.True(t, actor.Get(giver, s.stays))
	})
}

func TestContractOfferBetweenTheLookAndTheTryIsNotLost(t *testing.T) {
	eachScene(t, scenes(futureScene), func(t *testing.T, s scene, giver *actor.Actor, hire crew) {
		if _, isFuture := s.queued.(futureWaiters); isFuture || s.stays != nil {
			ctx := &overtakenContext{Context: t.Context(), meanwhile: func() { giver.Do(s.offer) }}
			assert.NoError(t, actor.Get(hire(), func() error { return s.wait(ctx) }))
		}
	})
}

// Only a lock or a semaphore may give way to a context that ends after the release.
func TestContractOfferThatCameFirstWins(t *testing.T) {
	eachScene(t, scenes(barrierScene, futureScene), func(t *testing.T, s scene, giver *actor.Actor, hire crew) {
		ctx, cancel := context.WithCancel(t.Context())
		call := s.begin(ctx, hire())
		giver.Do(func() { s.offer(); cancel() })
		if _, isLock := s.queued.(fullLock); !isLock {
			assert.NoError(t, call.Result())
		} else if call.Wait(); !actor.Get(giver, s.stays) {
			t.Error("the lock is left held")
		}
	})
}

func TestContractCancelThatCameBeforeCloseOrResetWins(t *testing.T) {
	eachQueue(t, false, func(t *testing.T, q intQueue, hire crew) {
		ctx, cancel := context.WithCancel(t.Context())
		call := queueUp(q, hire(), func() error { return errorOf(q.TakeContext(ctx)) })
		cancel()
		q.Close()
		assert.ErrorIs(t, call.Result(), context.Canceled)
	})
	eachCrew(t, false, func(t *testing.T, hire crew) {
		b := locks.NewCyclicBarrier(2, nil)
		ctx, cancel := context.WithCancel(t.Context())
		call := queueUp(b, hire(), func() error { return errorOf(b.AwaitContext(ctx)) })
		cancel()
		assert.False(t, b.TryAwait())
		b.Reset()
		assert.ErrorIs(t, call.Result(), context.Canceled)
		assert.False(t, b.IsBroken())
	})
}

func TestBarrierBlamesOneOfThePartiesThatShareAContext(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		b := locks.NewCyclicBarrier(3, nil)
		for _, afterwards := range []func(){func() {}, func() { _, _ = b.Await() }, b.Reset} {
			ctx, cancel := context.WithCancel(t.Context())
			await := func() error { return errorOf(b.AwaitContext(ctx)) }
			first, second := queueUp(b, hire(), await), queueUp(b, hire(), await)
			cancel()
			afterwards()
			assert.ElementsMatch(t, []error{context.Canceled, locks.ErrBroken}, []error{first.Result(), second.Result()})
			b.Reset()
		}
	})
}

func TestSettledFutureBeatsAContextThatEndedFirst(t *testing.T) {
	var f locks.Future[int]
	a := actor.Bound(t)
	resume := pauseAfterPark(t, a)
	ctx, cancel := context.WithCancel(t.Context())
	call := queueUp(futureWaiters{&f}, a, func() error { return errorOf(f.GetContext(ctx)) })
	cancel()
	f.Complete(1, nil)
	resume()
	assert.NoError(t, call.Result())
}

func TestContractContextThatEndsWithoutAnError(t *testing.T) {
	eachScene(t, scenes(barrierScene, futureScene), func(t *testing.T, s scene, _ *actor.Actor, hire crew) {
		ctx, end := testkit.LyingContext()
		a := hire()
		call := s.begin(ctx, a)
		end()
		require.ErrorIs(t, call.Result(), context.Canceled)
		if b, ok := s.queued.(*locks.CyclicBarrier); ok {
			b.Reset()
		}
		assert.ErrorIs(t, actor.Get(a, func() error { return s.wait(ctx) }), context.Canceled, "one that had ended before the call")
	})
}

// A swappedContext is a request object that goes back to its outer context after the first Done.
type swappedContext struct {
	context.Context
	inner atomic.Pointer[chan struct{}]
}

func (c *swappedContext) Done() <-chan struct{} {
	if inner := c.inner.Swap(nil); inner != nil {
		return *inner
	}
	return c.Context.Done()
}

// A waker that passes a waiter over counts on it to wake by the same channel.
func TestContractContextThatChangesItsChannel(t *testing.T) {
	eachScene(t, scenes(barrierScene, futureScene), func(t *testing.T, s scene, _ *actor.Actor, hire crew) {
		ctx, inner := &swappedContext{Context: context.Background()}, make(chan struct{})
		ctx.inner.Store(&inner)
		call := s.begin(ctx, hire())
		close(inner)
		assert.ErrorIs(t, call.Result(), context.Canceled)
	})
}

// inBubble runs wait in a bubble, on a bound thread or a plain goroutine, and meanwhile outside once s has a waiter.
func inBubble(t *testing.T, s queued, bound bool, wait func(t *testing.T), meanwhile func()) {
	outside := actor.Plain(t).Go(func() { awaitQueue(s, 1); meanwhile() })
	synctest.Test(t, func(t *testing.T) {
		if bound {
			assert.NoError(t, parker.Run(func() { wait(t) }))
		} else {
			wait(t)
		}
	})
	outside.Wait()
}

func TestContractWaitInABubbleEndsWithAContextFromOutside(t *testing.T) {
	for _, kind := range scenes(barrierScene, futureScene) {
		t.Run(kind.name, func(t *testing.T) {
			for _, bound := range []bool{true, kind.boundOnly} {
				s := kind.set(t, actor.Bound(t))
				ctx, cancel := context.WithCancel(t.Context())
				ctx.Done() // so that its channel is made out here
				inBubble(t, s, bound, func(t *testing.T) { assert.ErrorIs(t, s.wait(ctx), context.Canceled) }, cancel)
			}
		})
	}
}

func TestContractBoundWaitWithItsBubblesContextIsServedFromOutside(t *testing.T) {
	for _, kind := range scenes(barrierScene, futureScene) {
		t.Run(kind.name, func(t *testing.T) {
			giver := actor.Bound(t)
			s := kind.set(t, giver)
			inBubble(t, s, true, func(t *testing.T) { assert.NoError(t, s.wait(t.Context())) }, func() { giver.Do(s.offer) })
		})
	}
}
