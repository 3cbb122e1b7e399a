package wake_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

func everyCall(tokens ...uint64) (calls []producer.Call) {
	for _, token := range tokens {
		calls = append(calls, producer.Notify(token), producer.Complete(token, 666), producer.CompleteBytes(token, 666, 8))
	}
	return calls
}

func TestOtherNumbersReachNobody(t *testing.T) {
	var events []*wake.Event
	var completions []*wake.Completion
	var calls []producer.Call
	for range 100 {
		oldEvent, oldCompletion := newEvent(t), newCompletion(t)
		oldEvent.Close()
		oldCompletion.Complete(0)
		c, e := newCompletion(t), newEvent(t) // in the same slots
		events, completions = append(events, e), append(completions, c)
		calls = append(calls, producer.Notify(c.Token()), producer.Complete(e.Token(), 666))
		calls = append(calls, everyCall(oldEvent.Token(), oldCompletion.Token())...)
		for _, token := range []uint64{e.Token(), c.Token()} {
			calls = append(calls, everyCall(token+1, token-1, -token, ^token, token>>32, token&math.MaxUint32)...)
			for bit := range 64 {
				calls = append(calls, everyCall(token^1<<bit)...)
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for n := range uint64(10000) {
		calls = append(calls, everyCall(n, ^n, random.Uint64())...)
	}

	assert.Zero(t, producer.OnThread(calls...))
	for i := range events {
		assert.ErrorIs(t, events[i].Wait(dead), context.Canceled)
		assert.True(t, completions[i].Complete(0))
	}
}

func TestASlotRetiresBeforeItsTokensRepeat(t *testing.T) {
	inChild(t, func() {
		first := newCompletion(t)
		first.Complete(0)
		first.AgeSlot()
		uses := 0
		for range 10 {
			var batch []*wake.Completion
			for range 100 {
				batch = append(batch, newCompletion(t))
			}
			for _, c := range batch {
				require.True(t, producer.Complete(c.Token(), 1).Make())
				require.EqualValues(t, 1, resultOf(c))
				if c.Slot() == first.Slot() {
					uses++
				}
			}
			runtime.GC() // so that the search, too, comes by
			runtime.GC()
		}
		assert.Equal(t, 1, uses)
	})
}

func TestSlotsThatThePoolForgetsAreFoundAgain(t *testing.T) {
	inChild(t, func() {
		const live = 1000
		for range 20 {
			var events []*wake.Event
			for range live {
				events = append(events, newEvent(t))
			}
			for _, e := range events {
				e.Close()
			}
			runtime.GC()
			runtime.GC()
		}
		assert.Less(t, wake.SlotsUsed(), 3*live)
	})
}

func TestTwoProcessesBeginWithDifferentTokens(t *testing.T) {
	if testkit.IsChild(t) {
		fmt.Println("token", newEvent(t).Token())
		return
	}
	token := func() string {
		return regexp.MustCompile(`token \d+`).FindString(testkit.Output(t, testkit.Child(t, nil)))
	}
	assert.NotEqual(t, token(), token())
}

func TestMemoryIsFlat(t *testing.T) { inChild(t, func() { checkMemoryIsFlat(t) }) }

func checkMemoryIsFlat(t *testing.T) {
	total := 10_000_000
	if testing.Short() {
		total = 50_000
	}
	const batch = 1000
	completions, calls := make([]*wake.Completion, batch), make([]producer.Call, batch)
	run := func(wait bool) {
		for i := range batch {
			completions[i] = newCompletion(t)
			calls[i] = producer.Complete(completions[i].Token(), 0)
		}
		require.Equal(t, batch, producer.OnThread(calls...))
		for i := 0; wait && i < batch; i++ {
			if _, err := completions[i].Wait(dead); err != nil {
				t.Fatal(err)
			}
		}
	}
	run(true)
	slots, heap := wake.SlotsUsed(), testkit.LiveHeap()
	for round := range total / batch {
		run(round < total/batch/2) // nobody ever looks at the second half
	}
	assert.LessOrEqual(t, wake.SlotsUsed(), 2*slots)
	assert.Less(t, testkit.LiveHeap(), heap+1<<20)
}

func TestWaitsThatGiveUpLeaveNothing(t *testing.T) {
	c, e := newCompletion(t), newEvent(t)
	heap := testkit.LiveHeap()
	for range scaled(20_000) {
		ctx, cancel := context.WithCancel(background)
		go cancel()
		_, err := c.Wait(ctx)
		require.ErrorIs(t, err, context.Canceled)
		require.ErrorIs(t, e.Wait(ctx), context.Canceled)
	}
	assert.Less(t, testkit.LiveHeap(), heap+256<<10)
	assert.True(t, c.Complete(0))
}

func TestTheLimitOfTokens(t *testing.T) {
	if testing.Short() {
		t.Skip("takes most of a gigabyte")
	}
	inChild(t, func() {
		first := newCompletion(t)
		for range wake.MaxTokens - 2 {
			newCompletion(t)
		}
		last := newCompletion(t)
		requireFull := func() {
			_, err := wake.NewCompletion()
			require.ErrorIs(t, err, wake.ErrTooManyTokens)
			_, err = wake.NewEvent()
			require.ErrorIs(t, err, wake.ErrTooManyTokens)
		}
		requireFull()

		waited := startWait(last) // under the last root of the ready set
		awaitSleep()
		require.Equal(t, 2, producer.OnThread(producer.Complete(last.Token(), 9), producer.Complete(first.Token(), 0)))
		require.EqualValues(t, 9, testkit.Receive("the last completion", waited))
		first.Done()
		again := newCompletion(t)
		newCompletion(t)
		requireFull()

		awaitNoDispatcher()
		require.True(t, producer.Complete(again.Token(), 0).Make())
		newCompletion(t) // though nobody has looked at that one
		requireFull()
	}, "GOGC=off")
}

func TestBudgetOfACompletion(t *testing.T) {
	newEvent(t).C()
	awaitSleep()
	sleeps := wake.Sleeps()
	roundTrip := func() {
		c := newCompletion(t)
		producer.Complete(c.Token(), 1).Make()
		_, _ = c.Wait(background)
	}
	assert.EqualValues(t, 1, testing.AllocsPerRun(100, roundTrip))
	if !wake.RaceEnabled {
		assert.EqualValues(t, 1, testkit.CgoCalls(roundTrip), "the test's own")
	}
	assert.LessOrEqual(t, wake.Sleeps(), sleeps+2, "nobody slept, so nobody is rung; one ring may be left from before")
}
