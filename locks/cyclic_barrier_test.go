package locks_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

// numbered is the result of a wait at a barrier or a phaser.
type numbered struct {
	n   int
	err error
}

func number(n int, err error) numbered { return numbered{n, err} }

var foundBroken = numbered{-1, locks.ErrBroken}

// barrierForms has the form that ignores interrupts first.
func barrierForms(t *testing.T, b *locks.CyclicBarrier) []func() numbered {
	return []func() numbered{
		func() numbered { return number(b.Await()) },
		func() numbered { return number(b.AwaitContext(t.Context())) },
		func() numbered { return number(b.AwaitTimeout(forever)) },
	}
}

// A pause holds up an action or a hook.
type pause struct{ entered, resumed chan struct{} }

func newPause() pause { return pause{make(chan struct{}, 8), make(chan struct{})} }

func (p pause) hold()      { p.entered <- struct{}{}; <-p.resumed }
func (p pause) awaitHeld() { testkit.Receive("a function to be held", p.entered) }
func (p pause) resume()    { close(p.resumed) }

func TestBarrierTripsRoundAfterRound(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		actions, last, others := 0, hire(), []*actor.Actor{hire(), hire(), hire()}
		var b *locks.CyclicBarrier
		b = locks.NewCyclicBarrier(4, func() {
			actions++
			assert.Same(t, last.Thread, parker.Current())
			assert.Equal(t, 4, b.QueueLength())
			assert.False(t, b.IsBroken())
			assert.False(t, b.TryAwait())
		})
		for round, lastForm := range barrierForms(t, b) {
			var calls []*actor.Call[numbered]
			for i, form := range barrierForms(t, b) {
				calls = append(calls, queueUp(b, others[i], form))
				if a := others[i]; a.Thread != nil {
					assert.Same(t, b, a.Blocker())
					assert.Equal(t, []parker.State{parker.Waiting, parker.Waiting, parker.TimedWaiting}[i], a.State())
				}
			}
			assert.Equal(t, "CyclicBarrier[Parties = 4, Arrived = 3]", b.String())
			assert.Equal(t, numbered{0, nil}, actor.Get(last, lastForm))
			for i, call := range calls {
				assert.Equal(t, numbered{3 - i, nil}, call.Result())
				assert.False(t, others[i].Thread != nil && others[i].HasPermit())
			}
			assert.Equal(t, round+1, actions)
			assert.Zero(t, b.QueueLength())
		}
	})
}

func TestBarrierTryAwaitTripsOrLeavesNoTrace(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		b := locks.NewCyclicBarrier(2, nil)
		assert.False(t, b.TryAwait())
		assert.Equal(t, "CyclicBarrier[Parties = 2, Arrived = 0]", b.String())
		call := queueUp(b, hire(), barrierForms(t, b)[0])
		assert.True(t, actor.Get(hire(), b.TryAwait))
		assert.Equal(t, numbered{1, nil}, call.Result())

		call = queueUp(b, hire(), barrierForms(t, b)[0])
		_, _ = b.AwaitContext(deadContext())
		call.Wait()
		assert.False(t, b.TryAwait(), "one has arrived, but it is broken")
	})
}

func TestBarrierIsBrokenByWhoeverGivesUpUntilReset(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		b, stayer, quitter := locks.NewCyclicBarrier(3, func() { t.Error("the action ran") }), hire(), hire()
		breaks := func(want error, giveUp func() numbered) {
			stays := queueUp(b, stayer, barrierForms(t, b)[0])
			assert.Equal(t, numbered{-1, want}, giveUp())
			assert.Equal(t, foundBroken, stays.Result())
			for _, form := range barrierForms(t, b) {
				assert.Equal(t, foundBroken, actor.Get(quitter, form))
			}
			assert.True(t, b.IsBroken())
			assert.Zero(t, b.QueueLength())
			assert.Equal(t, "CyclicBarrier[Parties = 3, Broken]", b.String())
			assert.False(t, quitter.Thread != nil && quitter.HasPermit())
			b.Reset()
			assert.False(t, b.IsBroken())
		}
		for _, d := range []time.Duration{math.MinInt64, 0, 200 * time.Microsecond} {
			breaks(locks.ErrTimeout, func() numbered {
				return actor.Get(quitter, func() numbered { return number(b.AwaitTimeout(d)) })
			})
		}
		breaks(context.Canceled, func() numbered {
			ctx, cancel := context.WithCancel(t.Context())
			call := queueUp(b, quitter, func() numbered { return number(b.AwaitContext(ctx)) })
			cancel()
			return call.Result()
		})
	})
}

func TestBarrierLastPartyNeedsNoTimeButALiveContext(t *testing.T) {
	b := locks.NewCyclicBarrier(1, nil)
	assert.Equal(t, numbered{0, nil}, number(b.AwaitTimeout(-1)))
	assert.Equal(t, numbered{-1, context.Canceled}, number(b.AwaitContext(deadContext())))
	assert.Equal(t, foundBroken, number(b.AwaitContext(deadContext())))
}

func TestBarrierInterrupts(t *testing.T) {
	eachCrew(t, true, func(t *testing.T, hire crew) {
		b, a, other := locks.NewCyclicBarrier(2, nil), hire(), hire()
		forms, interrupted := barrierForms(t, b), numbered{-1, parker.ErrInterrupted}
		for _, form := range forms[1:] {
			call := queueUp(b, a, form)
			a.Interrupt()
			assert.Equal(t, interrupted, call.Result())
			assert.False(t, a.IsInterrupted())

			a.Interrupt()
			assert.Equal(t, foundBroken, actor.Get(a, form))
			assert.True(t, a.IsInterrupted(), "breakage is reported first")

			b.Reset()
			call = queueUp(b, other, forms[0])
			assert.Equal(t, interrupted, actor.Get(a, form), "even for the last")
			assert.Equal(t, foundBroken, call.Result())
			b.Reset()
		}
		call := queueUp(b, a, forms[0])
		assertSleepsThrough(t, a, call)
		assert.True(t, b.TryAwait())
		assert.Equal(t, numbered{1, nil}, call.Result())
		assert.True(t, a.IsInterrupted() && a.HasPermit())
	})
}

// assertSleepsThrough gives the waiting a an interrupt and a stray permit.
func assertSleepsThrough[T any](t *testing.T, a *actor.Actor, call *actor.Call[T]) {
	for _, disturb := range []func(*parker.Thread){(*parker.Thread).Interrupt, parker.Unpark} {
		before := a.AwaitSleep()
		disturb(a.Thread)
		assert.Greater(t, a.AwaitSleep().Number, before.Number)
		require.False(t, call.Ended())
	}
}

func TestBarrierResetFailsOnlyThoseWhoWait(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		b := locks.NewCyclicBarrier(2, nil)
		call := queueUp(b, hire(), barrierForms(t, b)[0])
		b.Reset()
		assert.Equal(t, foundBroken, call.Result())
		call = queueUp(b, hire(), barrierForms(t, b)[0])
		assert.True(t, b.TryAwait())
		assert.Equal(t, numbered{1, nil}, call.Result())
	})
}

func TestBarrierSlowWaiterKeepsTheOutcomeOfItsRound(t *testing.T) {
	eachCrew(t, true, func(t *testing.T, hire crew) {
		b, a := locks.NewCyclicBarrier(2, nil), hire()
		resume := pauseAfterPark(t, a)
		call := queueUp(b, a, barrierForms(t, b)[0])
		assert.True(t, b.TryAwait())
		assert.Equal(t, numbered{-1, locks.ErrTimeout}, number(b.AwaitTimeout(0)))
		resume()
		assert.Equal(t, numbered{1, nil}, call.Result())
	})
}

func TestBarrierIsBrokenByAnActionThatDoesNotReturn(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		b := locks.NewCyclicBarrier(2, func() { panic("boom") })
		call := queueUp(b, hire(), barrierForms(t, b)[0])
		assert.Equal(t, "boom", hire().Panic(func() { _, _ = b.Await() }))
		assert.Equal(t, foundBroken, call.Result())
		assert.True(t, b.IsBroken())

		b = locks.NewCyclicBarrier(2, runtime.Goexit)
		call = queueUp(b, hire(), barrierForms(t, b)[0])
		go b.TryAwait()
		assert.Equal(t, foundBroken, call.Result())
	})
}

func TestBarrierNobodyGivesUpDuringTheAction(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		for _, want := range []numbered{{1, nil}, foundBroken} {
			action, a, last := newPause(), hire(), hire()
			b := locks.NewCyclicBarrier(2, func() {
				if action.hold(); want.err != nil {
					panic("boom")
				}
			})
			ctx, cancel := context.WithCancel(t.Context())
			call := queueUp(b, a, func() numbered { return number(b.AwaitContext(ctx)) })
			last.Go(func() { defer func() { _ = recover() }(); b.TryAwait() })
			action.awaitHeld()
			if a.Thread != nil {
				assertSleepsThrough(t, a, call)
				assert.Same(t, b, a.Blocker())
			}
			cancel()
			testkit.WaitFor("it to be refused", func() bool {
				return testkit.GoroutinesIn("(*Waiter).Patiently")+testkit.GoroutinesIn("sync.(*Cond).Wait") > 0
			})
			assert.False(t, b.IsBroken())
			action.resume()
			assert.Equal(t, want, call.Result())
			assert.True(t, a.Thread == nil || a.IsInterrupted() && a.HasPermit())
		}
	})
}

func TestBarrierNewcomerDuringTheActionJoinsTheNextRound(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		action := newPause()
		b := locks.NewCyclicBarrier(2, action.hold)
		await := barrierForms(t, b)[0]
		first, last := queueUp(b, hire(), await), actor.Begin(hire(), await)
		action.awaitHeld()
		newcomer := actor.Begin(hire(), await)
		testkit.WaitFor("the newcomer to wait", func() bool { return b.InLine() == 2 })
		assert.Equal(t, 2, b.QueueLength())
		action.resume()
		assert.Equal(t, []numbered{{1, nil}, {0, nil}}, []numbered{first.Result(), last.Result()})
		awaitQueue(b, 1)
		assert.True(t, b.TryAwait())
		assert.Equal(t, numbered{1, nil}, newcomer.Result())
	})
}

func TestBarrierResetDuringTheActionComesAfterIt(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		for _, want := range []numbered{{1, nil}, foundBroken} {
			var b *locks.CyclicBarrier
			b = locks.NewCyclicBarrier(2, func() {
				if b.Reset(); want.err != nil {
					panic("boom")
				}
			})
			call := queueUp(b, hire(), barrierForms(t, b)[0])
			hire().Panic(func() { b.TryAwait() })
			assert.Equal(t, want, call.Result())
			assert.Equal(t, "CyclicBarrier[Parties = 2, Arrived = 0]", b.String())
		}
	})
}

func TestBarrierMisuse(t *testing.T) {
	panicsInvalid(t, "0 parties", func() { locks.NewCyclicBarrier(0, nil) })
	var zero locks.CyclicBarrier
	panicsInvalid(t, "NewCyclicBarrier", func() { _, _ = zero.Await() })
	assert.Equal(t, "CyclicBarrier[Parties = 0, Arrived = 0]", zero.String())

	var b *locks.CyclicBarrier
	b = locks.NewCyclicBarrier(1, func() { panicsInvalid(t, "its own end", func() { _, _ = b.Await() }) })
	panicsInvalid(t, "context is nil", func() { _, _ = b.AwaitContext(nil) }) //nolint:staticcheck // the misuse under test
	assert.True(t, actor.Get(actor.Bound(t), b.TryAwait))
	assert.Equal(t, 1, b.Parties())
}

// The slots are plain variables, so that -race checks the promised order.
func TestBarrierOrdersMemory(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		var slots [3]int
		sum := 0
		b := locks.NewCyclicBarrier(len(slots), func() { sum = slots[0] + slots[1] + slots[2] })
		together(hire, len(slots), func(i int) {
			for round := range scaled(400) {
				slots[i] = round
				_, err := b.Await()
				assert.NoError(t, err)
				assert.Equal(t, len(slots)*round, sum)
			}
		})
	})
}

// A cancel races with the last arrival, until each has won often.
func TestBarrierPassesAllOrNone(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		a, last := hire(), hire()
		for passed, broke := 0, 0; passed < 20 || broke < 20; {
			var actions atomic.Int32
			b := locks.NewCyclicBarrier(2, func() { runtime.Gosched(); actions.Add(1) })
			ctx, cancel := context.WithCancel(t.Context())
			call := queueUp(b, a, func() numbered { return number(b.AwaitContext(ctx)) })
			lastsResult := actor.Get(last, func() numbered {
				if passed < broke {
					go cancel()
				} else {
					cancel()
					time.Sleep(time.Duration(passed-broke) * time.Microsecond)
				}
				return number(b.Await())
			})
			if errors.Is(call.Result().err, context.Canceled) {
				require.Equal(t, []any{foundBroken, int32(0)}, []any{lastsResult, actions.Load()})
				broke++
			} else {
				require.Equal(t, []any{numbered{1, nil}, numbered{0, nil}, int32(1)}, []any{call.Result(), lastsResult, actions.Load()})
				passed++
			}
		}
	})
}
