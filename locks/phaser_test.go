package locks_test

import (
	"context"
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

const endedInPhase0 = math.MinInt32

func assertPhaser(t *testing.T, p *locks.Phaser, phase, parties, arrived int) {
	t.Helper()
	assert.Equal(t, []any{phase, parties, arrived, parties - arrived, phase < 0},
		[]any{p.Phase(), p.Parties(), p.Arrived(), p.Unarrived(), p.IsTerminated()})
}

// phaserForms has the form that ignores interrupts first.
func phaserForms(t *testing.T, p *locks.Phaser, phase int) []func() numbered {
	return []func() numbered{
		func() numbered { return numbered{n: p.AwaitAdvance(phase)} },
		func() numbered { return number(p.AwaitAdvanceContext(t.Context(), phase)) },
		func() numbered { return number(p.AwaitAdvanceTimeout(phase, forever)) },
	}
}

func TestPhaserCountsPartiesAsTheyComeAndGo(t *testing.T) {
	var p locks.Phaser
	assert.Equal(t, 0, p.Register(2))
	assert.Equal(t, 0, p.Arrive())
	assert.Equal(t, 0, p.Register(1))
	assert.Equal(t, "Phaser[Phase = 0, Parties = 3, Arrived = 1]", p.String())
	assert.Equal(t, 0, p.ArriveAndDeregister())
	assertPhaser(t, &p, 0, 2, 1)
	assert.Equal(t, 1, p.ArriveAndAwaitAdvance())
	assertPhaser(t, &p, 1, 2, 0)
	assert.Equal(t, []int{1, 1}, []int{p.Arrive(), p.ArriveAndDeregister()})
	assertPhaser(t, &p, 2, 1, 0)

	assert.Equal(t, 2, p.ArriveAndDeregister())
	for _, call := range []func() int{p.Arrive, p.ArriveAndDeregister, p.ArriveAndAwaitAdvance,
		func() int { return p.Register(1) }, func() int { return p.AwaitAdvance(3) }} {
		assert.Equal(t, endedInPhase0+3, call())
	}
	p.ForceTermination()
	assertPhaser(t, &p, endedInPhase0+3, 0, 0)
}

func TestPhaserFreesEveryFormOfWait(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		p, actors := locks.NewPhaser(2, nil), []*actor.Actor{hire(), hire(), hire(), hire()}
		for phase, end := range []func(){func() { p.Arrive() }, p.ForceTermination} {
			var calls []*actor.Call[numbered]
			for i, form := range append(phaserForms(t, p, phase), func() numbered { return numbered{n: p.ArriveAndAwaitAdvance()} }) {
				calls = append(calls, queueUp(p, actors[i], form))
				if a := actors[i]; a.Thread != nil {
					assert.Same(t, p, a.Blocker())
					assert.Equal(t, i == 2, a.State() == parker.TimedWaiting)
				}
			}
			end()
			for i, call := range calls {
				assert.Equal(t, numbered{n: []int{1, endedInPhase0 + 1}[phase]}, call.Result())
				assert.False(t, actors[i].Thread != nil && actors[i].HasPermit())
			}
			assert.Zero(t, p.QueueLength())
		}
		assertPhaser(t, p, endedInPhase0+1, 2, 1)
	})
}

func TestPhaserWaitsOnlyForItsCurrentPhase(t *testing.T) {
	p := locks.NewPhaser(1, nil)
	p.Arrive()
	for phase, want := range map[int]int{0: 1, 7: 1, -5: -5} {
		assert.Equal(t, want, p.AwaitAdvance(phase))
		assert.Equal(t, numbered{n: want}, number(p.AwaitAdvanceContext(deadContext(), phase)))
		next, ok := p.TryAwaitAdvance(phase)
		assert.Equal(t, []any{want, true}, []any{next, ok})
	}
	next, ok := p.TryAwaitAdvance(1)
	assert.Equal(t, []any{1, false}, []any{next, ok})
}

func TestPhaserWaiterThatGivesUpChangesNothing(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		p, a := locks.NewPhaser(2, nil), hire()
		stays := queueUp(p, hire(), p.ArriveAndAwaitAdvance)
		for _, d := range []time.Duration{math.MinInt64, 0, 200 * time.Microsecond} {
			a.Do(func() { assert.Equal(t, numbered{0, locks.ErrTimeout}, number(p.AwaitAdvanceTimeout(0, d))) })
		}
		ctx, cancel := context.WithCancel(t.Context())
		call := queueUp(p, a, func() numbered { return number(p.AwaitAdvanceContext(ctx, 0)) })
		cancel()
		assert.Equal(t, numbered{0, context.Canceled}, call.Result())
		assert.Equal(t, 1, p.QueueLength())
		assertPhaser(t, p, 0, 2, 1)
		p.Arrive()
		assert.Equal(t, 1, stays.Result())
	})
}

func TestPhaserInterrupts(t *testing.T) {
	eachCrew(t, true, func(t *testing.T, hire crew) {
		p, a := locks.NewPhaser(1, nil), hire()
		interrupted := numbered{0, parker.ErrInterrupted}
		for _, form := range phaserForms(t, p, 0)[1:] {
			call := queueUp(p, a, form)
			a.Interrupt()
			assert.Equal(t, interrupted, call.Result())
			assert.False(t, a.IsInterrupted())
		}
		a.Interrupt()
		a.Do(func() {
			assert.Equal(t, numbered{0, nil}, number(p.AwaitAdvanceTimeout(1, 0)), "another phase needs no wait")
			assert.Equal(t, interrupted, number(p.AwaitAdvanceTimeout(0, 0)))
		})
		call := queueUp(p, a, phaserForms(t, p, 0)[0])
		assertSleepsThrough(t, a, call)
		p.Arrive()
		assert.Equal(t, numbered{n: 1}, call.Result())
		assert.True(t, a.IsInterrupted() && a.HasPermit())
	})
}

func TestPhaserSlowWaiterGetsThePhaseThatFollowedItsOwn(t *testing.T) {
	p, a := locks.NewPhaser(1, nil), actor.Bound(t)
	resume := pauseAfterPark(t, a)
	call := queueUp(p, a, phaserForms(t, p, 0)[0])
	p.Arrive()
	p.ArriveAndDeregister()
	resume()
	assert.Equal(t, numbered{n: 1}, call.Result())
}

func TestPhaserHookDecidesOnTermination(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		var p *locks.Phaser
		var seen [][2]int
		p = locks.NewPhaser(1, func(phase, parties int) bool {
			seen = append(seen, [2]int{phase, parties})
			assertPhaser(t, p, phase, parties, parties)
			assert.Equal(t, phase, p.Register(0))
			assert.PanicsWithValue(t, locks.ErrNotRegistered, func() { p.Arrive() })
			return phase == 1
		})
		p.ArriveAndDeregister()
		assertPhaser(t, p, 1, 0, 0)
		assert.Equal(t, 1, p.Register(2))
		call := queueUp(p, hire(), p.ArriveAndAwaitAdvance)
		assert.Equal(t, 2, actor.Get(hire(), p.ArriveAndAwaitAdvance), "as in Java")
		assert.Equal(t, endedInPhase0+2, call.Result())
		assertPhaser(t, p, endedInPhase0+2, 2, 2)
		assert.Equal(t, [][2]int{{0, 0}, {1, 2}}, seen)
	})
}

func TestPhaserRegistrationWaitsForTheHook(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		hook, a := newPause(), hire()
		p := locks.NewPhaser(1, func(int, int) bool { hook.hold(); return false })
		arrival := actor.Begin(hire(), p.Arrive)
		hook.awaitHeld()
		call := queueUp(p, a, func() int { return p.Register(2) })
		if a.Thread != nil {
			assertSleepsThrough(t, a, call)
			assert.Same(t, p, a.Blocker())
		}
		assert.Equal(t, numbered{0, locks.ErrTimeout}, number(p.AwaitAdvanceTimeout(0, 1)))
		hook.resume()
		assert.Equal(t, []int{0, 1}, []int{arrival.Result(), call.Result()})
		assertPhaser(t, p, 1, 3, 0)
		assert.True(t, a.Thread == nil || a.IsInterrupted())
	})
}

func TestPhaserTerminationDuringTheHookStands(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		for _, terminate := range []bool{false, true} {
			var p *locks.Phaser
			p = locks.NewPhaser(2, func(int, int) bool { p.ForceTermination(); return terminate })
			call := queueUp(p, hire(), p.ArriveAndAwaitAdvance)
			assert.Equal(t, []int{endedInPhase0, endedInPhase0}, []int{actor.Get(hire(), p.ArriveAndAwaitAdvance), call.Result()})
			assertPhaser(t, p, endedInPhase0, 2, 2)
		}
	})
}

func TestPhaserNeverAdvancesAfterAHookThatDoesNotReturn(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		p, last := locks.NewPhaser(2, func(int, int) bool { panic("boom") }), hire()
		waits := queueUp(p, hire(), p.ArriveAndAwaitAdvance)
		assert.Equal(t, "boom", last.Panic(func() { p.Arrive() }))
		assertPhaser(t, p, 0, 2, 2)
		assert.Equal(t, locks.ErrNotRegistered, last.Panic(func() { p.Arrive() }))
		registers := queueUp(p, last, func() int { return p.Register(1) })
		p.ForceTermination()
		assert.Equal(t, []int{endedInPhase0, endedInPhase0}, []int{waits.Result(), registers.Result()})
	})
	p, exited := locks.NewPhaser(1, func(int, int) bool { runtime.Goexit(); return false }), make(chan struct{})
	go func() { defer close(exited); p.Arrive() }()
	testkit.Receive("the hook to exit", exited)
	assertPhaser(t, p, 0, 1, 1)
}

func TestPhaserWrapsToPhaseZero(t *testing.T) {
	for terminate, want := range map[bool]int{false: 0, true: endedInPhase0} {
		p := locks.NewPhaser(1, func(int, int) bool { return terminate })
		p.SetPhase(math.MaxInt32)
		call := queueUp(p, actor.Plain(t), phaserForms(t, p, math.MaxInt32)[0])
		assert.Equal(t, []int{0, want, want}, []int{p.ArriveAndAwaitAdvance(), p.Phase(), call.Result().n})
	}
}

func TestPhaserMisuse(t *testing.T) {
	panicsInvalid(t, "-1 parties", func() { locks.NewPhaser(-1, nil) })
	panicsInvalid(t, "65536 parties", func() { locks.NewPhaser(65536, nil) })
	p := new(locks.Phaser)
	for _, arrive := range []func() int{p.Arrive, p.ArriveAndDeregister, p.ArriveAndAwaitAdvance} {
		assert.PanicsWithValue(t, locks.ErrNotRegistered, func() { arrive() })
	}
	panicsInvalid(t, "negative", func() { p.Register(-1) })
	panicsInvalid(t, "context is nil", func() { _, _ = p.AwaitAdvanceContext(nil, 0) }) //nolint:staticcheck // the misuse under test
	p.Register(65535)
	for _, n := range []int{1, math.MaxInt} {
		assert.PanicsWithValue(t, locks.ErrTooManyParties, func() { p.Register(n) })
	}
	assertPhaser(t, p, 0, 65535, 0)

	p = locks.NewPhaser(1, func(phase, _ int) bool {
		panicsInvalid(t, "its own end", func() { p.Register(1) })
		panicsInvalid(t, "its own end", func() { p.AwaitAdvance(phase) })
		return false
	})
	assert.Equal(t, 1, actor.Get(actor.Bound(t), p.ArriveAndAwaitAdvance))
}

// The slots are plain variables, so that -race checks the promised order. Each party leaves after a
// different number of phases, and short timeouts race with every advance.
func TestPhaserOrdersMemory(t *testing.T) {
	eachCrew(t, false, func(t *testing.T, hire crew) {
		var slots [3]int
		sum := 0
		p := locks.NewPhaser(len(slots), func(_, parties int) bool {
			sum = slots[0] + slots[1] + slots[2]
			return parties == 0
		})
		stint := scaled(200)
		together(hire, len(slots), func(i int) {
			for phase := range stint * (i + 1) {
				slots[i] = phase
				assert.Equal(t, phase, p.Arrive())
				next, err := p.AwaitAdvanceTimeout(phase, time.Duration(phase%20)*time.Microsecond)
				if err != nil {
					next = p.AwaitAdvance(next)
				}
				assert.Equal(t, []int{phase + 1, phase * (len(slots) - phase/stint)}, []int{next, sum})
			}
			slots[i] = 0
			p.ArriveAndDeregister()
		})
		assertPhaser(t, p, endedInPhase0+len(slots)*stint+1, 0, 0)
	})
}
