//go:build unix

package wake_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

// forEachStep is forEachCall for every instruction of the call. Its stop runs a call up to that one.
func forEachStep(t *testing.T, test func(t *testing.T, next func() target, stop func(producer.Call, producer.Plan) producer.Stepper)) {
	if !producer.CanStep() {
		t.Skip("needs x86's trap flag")
	}
	forEachCall(t, func(t *testing.T, next func() target) {
		stride := 1
		if testing.Short() {
			stride = 5
		}
		step := 1
		for more := true; more; step += stride {
			test(t, next, func(call producer.Call, plan producer.Plan) producer.Stepper {
				plan.StopAt = step
				stepper := call.Step(plan)
				more = stepper.Stopped()
				return stepper
			})
		}
		require.Greater(t, step, 50, "the call was not stepped")
	})
}

func TestACallIsNoCancellationPoint(t *testing.T) {
	forEachCall(t, func(t *testing.T, next func() target) {
		own := next()
		assert.True(t, own.call.WithCancelPending())
		testkit.Receive("the waiter", own.woken)
	})
}

func TestTheChildOfAForkHasNoTokens(t *testing.T) {
	forEachCall(t, func(t *testing.T, next func() target) {
		own := next()
		assert.False(t, own.call.AfterFork())
		assert.True(t, own.call.Make())
		testkit.Receive("the waiter", own.woken)
	})
}

func TestOneSystemCallAndOnlyForASleeper(t *testing.T) {
	if !producer.CanStep() {
		t.Skip("needs x86's trap flag")
	}
	forEachCall(t, func(t *testing.T, next func() target) {
		systemCalls := func(call producer.Call) int { return call.Step(producer.Plan{}).Finish().SystemCalls }
		own := next()
		assert.Equal(t, 1, systemCalls(own.call))
		testkit.Receive("the waiter", own.woken)
		own.end()

		awaitSleep()
		assert.Zero(t, systemCalls(own.call), "with a stale token")
		assert.Zero(t, systemCalls(producer.Complete(newCompletion(t).Token(), 0)), "with no waiter")

		own = next()
		defer wake.HoldDispatcher()()
		assert.Zero(t, systemCalls(own.call), "with the dispatcher awake")
	})
}

func TestAStoppedProducerHoldsUpNobody(t *testing.T) {
	forEachStep(t, func(t *testing.T, next func() target, stop func(producer.Call, producer.Plan) producer.Stepper) {
		own, other := next(), next()
		defer own.end()
		defer other.end()
		stopped := stop(own.call, producer.Plan{})
		require.True(t, other.call.Make())
		testkit.Receive("the other waiter", other.woken)

		// What the stopped one knows is of an earlier sleep, which it must not take for this one.
		last := next()
		defer last.end()
		require.True(t, stopped.Finish().Returned)
		testkit.Receive("its own waiter", own.woken)
		require.True(t, last.call.Make())
		testkit.Receive("the last waiter", last.woken)
	})
}

func TestAStoppedProducerReachesNoSuccessorInItsSlot(t *testing.T) {
	forEachStep(t, func(t *testing.T, next func() target, stop func(producer.Call, producer.Plan) producer.Stepper) {
		own := next()
		stopped := stop(own.call, producer.Plan{})
		own.end()
		c := newCompletion(t)
		stopped.Finish()
		testkit.Receive("its own waiter", own.woken)
		require.True(t, c.Complete(0))

		own = next()
		stopped = stop(own.call, producer.Plan{})
		own.end()
		e := newEvent(t)
		defer e.Close()
		stopped.Finish()
		testkit.Receive("its own waiter", own.woken)
		require.False(t, isReady(e.C()))
	})
}

// The handler calls with the same token, and the interrupted call stays stopped under it.
func TestASignalHandlerMayInterruptACall(t *testing.T) {
	forEachStep(t, func(t *testing.T, next func() target, stop func(producer.Call, producer.Plan) producer.Stepper) {
		own := next()
		defer own.end()
		stopped := stop(own.call, producer.Plan{Nested: own.call})
		delivered := stopped.NestedReturned()
		if delivered {
			testkit.Receive("the handler's waiter", own.woken)
		}
		interrupted := stopped.Stopped()
		outcome := stopped.Finish()
		if own.call.Completes() {
			require.NotEqual(t, delivered, outcome.Returned, "one of the two wins")
		} else {
			require.True(t, outcome.Returned && delivered == interrupted)
		}
		if !delivered {
			testkit.Receive("the waiter", own.woken)
		}
	})
}

// A watchdog that tries to complete the token cannot win, but it must not leave the waiter asleep.
func TestWhoeverFindsAStoredResultPassesItOn(t *testing.T) {
	if !producer.CanStep() {
		t.Skip("needs x86's trap flag")
	}
	forEachCompleter(t, func(t *testing.T, complete func(*wake.Completion, int64) bool) {
		inChild(t, func() {
			newEvent(t).C() // keeps the dispatcher
			stored, unfinished := 0, 0
			for step, more := 1, true; more; step++ {
				c := newCompletion(t)
				done := c.Done()
				awaitSleep()
				stopped := producer.Complete(c.Token(), 1).Step(producer.Plan{StopAt: step})
				more = stopped.Stopped()
				if c.Stored() {
					stored++
					require.False(t, complete(c, 2))
					testkit.Receive("the waiter", done)
				} else if !complete(c, 2) && c.String() == fmt.Sprintf("Completion(%#x, pending)", c.Token()) {
					unfinished++
				}
				stopped.Finish()
				testkit.Receive("the waiter", done)
			}
			assert.Greater(t, stored, 10)
			assert.Less(t, unfinished, stored, "the window between winning and storing is short")
		})
	})
}

func TestAsynchronousCancellationLeavesNoCallHalfMade(t *testing.T) {
	if wake.UsesPipe {
		t.Skip("glibc's write lets in a cancellation that is already on its way, and only Linux avoids write")
	}
	forEachStep(t, func(_ *testing.T, next func() target, stop func(producer.Call, producer.Plan) producer.Stepper) {
		own := next()
		defer own.end()
		stopped := stop(own.call, producer.Plan{Cancelable: true})
		if stopped.Stopped() {
			stopped.Cancel()
		}
		stopped.Finish()
		own.call.Make() // refused, if a canceled call has claimed the completion
		testkit.Receive("the waiter", own.woken)
	})
}
