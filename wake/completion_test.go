package wake_test

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

// completers are the ways to give a result.
var completers = map[string]func(*wake.Completion, int64) bool{
	"C":            func(c *wake.Completion, n int64) bool { return producer.Complete(c.Token(), n).Make() },
	"C with bytes": func(c *wake.Completion, n int64) bool { return producer.CompleteBytes(c.Token(), n, 9).Make() },
	"Go":           (*wake.Completion).Complete,
}

func forEachCompleter(t *testing.T, test func(*testing.T, func(*wake.Completion, int64) bool)) {
	for name, complete := range completers {
		t.Run(name, func(t *testing.T) { test(t, complete) })
	}
}

func TestAResultBeatsADeadContextAndStays(t *testing.T) {
	forEachCompleter(t, func(t *testing.T, complete func(*wake.Completion, int64) bool) {
		for _, want := range []int64{0, -1, math.MinInt64, math.MaxInt64} {
			c := newCompletion(t)
			_, err := c.Wait(dead)
			require.ErrorIs(t, err, context.Canceled)
			assert.Equal(t, fmt.Sprintf("Completion(%#x, pending)", c.Token()), c.String())

			require.True(t, complete(c, want))
			for _, again := range completers {
				assert.False(t, again(c, 7))
				got, err := c.Wait(dead)
				require.NoError(t, err)
				assert.Equal(t, want, got)
			}
			assert.Equal(t, fmt.Sprintf("Completion(%#x, result %d)", c.Token(), want), c.String())
		}
	})
}

func TestDoneIsClosedOnceTheCallHasReturned(t *testing.T) {
	forEachCompleter(t, func(t *testing.T, complete func(*wake.Completion, int64) bool) {
		asked, unasked := newCompletion(t), newCompletion(t)
		early := asked.Done()
		assert.False(t, isReady(early))
		require.True(t, complete(asked, 1))
		require.True(t, complete(unasked, 1))
		assert.True(t, isReady(asked.Done()))
		assert.True(t, isReady(unasked.Done()))
		assert.Equal(t, early, asked.Done())
	})
}

func TestOneResultReachesEveryKindOfWaiter(t *testing.T) {
	forEachCompleter(t, func(t *testing.T, complete func(*wake.Completion, int64) bool) {
		c := newCompletion(t)
		results, release := make(chan int64), make(chan struct{})
		defer close(release)
		after := func(n int64) { results <- n; <-release } // would hold up the others, on a shared goroutine
		c.AfterDone(after)
		c.AfterDone(after)
		for range 3 {
			go func() { results <- resultOf(c) }()
		}
		done := c.Done()
		testkit.WaitFor("three waiters", func() bool { return testkit.GoroutinesIn("wake.(*Completion).Wait(") == 3 })
		awaitSleep()

		require.True(t, complete(c, 42))
		testkit.Receive("Done", done)
		c.AfterDone(after)
		for range 6 {
			assert.EqualValues(t, 42, testkit.Receive("a result", results))
		}
	})
}

func TestExactlyOneOfManyCompletersWins(t *testing.T) {
	for range scaled(3000) {
		c := newCompletion(t)
		var wins, winner atomic.Int64
		var all sync.WaitGroup
		for i, language := range []string{"C", "Go", "C with bytes"} {
			all.Go(func() {
				if completers[language](c, int64(i)) {
					wins.Add(1)
					winner.Store(int64(i))
				}
			})
		}
		result := resultOf(c)
		all.Wait()
		require.EqualValues(t, 1, wins.Load())
		require.Equal(t, winner.Load(), result)
		require.Equal(t, result == 2, c.Bytes() != nil, "only the winner's bytes")
	}
}

// The buffer has one owner at any time: the caller if Wait gave a result, and otherwise the clean-up.
// A wait that ends both ways at once must also leave nothing behind for the next.
func TestALateResultReachesTheCleanUpOnce(t *testing.T) {
	var late, inTime int
	for round := int64(0); round < int64(scaled(3000)) || late == 0 || inTime == 0; round++ {
		c := newCompletion(t)
		ctx, cancel := context.WithCancel(background)
		freed := make(chan int64, 2)
		waited := start(func() error {
			result, err := c.Wait(ctx)
			if err != nil {
				assert.Equal(t, ctx.Err(), err, "an earlier wait's wake-up ended this one")
				c.AfterDone(func(result int64) { freed <- result })
			} else {
				freed <- result
			}
			return err
		})
		testkit.WaitFor("the waiter to sleep", c.HasSleeper)
		cancel()
		if round%2 == 0 {
			runtime.Gosched()
		}
		require.True(t, completers[[]string{"C", "Go", "Go"}[round%3]](c, round))
		if testkit.Receive("the wait", waited) != nil {
			late++
		} else {
			inTime++
		}
		require.Equal(t, round, testkit.Receive("the clean-up", freed))
		require.Empty(t, freed)
	}
}

func TestAWaitThatGivesUpLateSparesTheSlotsNextWaiter(t *testing.T) {
	for reused := false; !reused; { // the pool of free slots may forget one
		first := newCompletion(t)
		firstWoken, withdraw := first.Enlist()
		first.Complete(1)
		next := newCompletion(t)
		reused = next.Slot() == first.Slot()
		nextWoken, _ := next.Enlist()
		withdraw()
		next.Complete(2)
		assert.True(t, isReady(nextWoken))
		assert.False(t, isReady(firstWoken), "a channel that has been given back must stay empty")
	}
}

func TestAnUnreachableCompletionStillRunsItsCleanUp(t *testing.T) {
	results := make(chan int64)
	token := func() uint64 {
		c := newCompletion(t)
		c.AfterDone(func(result int64) { results <- result })
		return c.Token()
	}()
	runtime.GC()
	runtime.GC()
	require.Equal(t, 1, producer.OnThread(producer.Complete(token, 5)))
	assert.EqualValues(t, 5, testkit.Receive("the clean-up", results))
}

func TestDataHandedOverByACompletionIsOrdered(t *testing.T) {
	forEachCompleter(t, func(t *testing.T, complete func(*wake.Completion, int64) bool) {
		for round := range scaled(2000) {
			c, data := newCompletion(t), 0
			go func() {
				data = round
				complete(c, 0)
			}()
			if round%2 == 0 {
				testkit.Receive("Done", c.Done())
			} else {
				resultOf(c)
			}
			require.Equal(t, round, data)
		}
	})
}

func TestManyGoroutinesEachGetTheirOwnResults(t *testing.T) {
	const goroutines = 64
	requests := make(chan producer.Call, goroutines)
	defer close(requests)
	for range 2 {
		go func() {
			for call := range requests {
				assert.True(t, call.Make())
			}
		}()
	}
	var all sync.WaitGroup
	for g := range int64(goroutines) {
		all.Go(func() {
			for i := range int64(scaled(2000)) {
				c := newCompletion(t)
				requests <- producer.Complete(c.Token(), g<<32|i)
				if result, err := c.Wait(background); err != nil || result != g<<32|i {
					t.Errorf("goroutine %d, request %d: %#x, %v", g, i, result, err)
				}
			}
		})
	}
	testkit.Receive("the goroutines", start(func() bool { all.Wait(); return true }))
}

func TestAContextThatEndsWithoutAnErrorStillFailsTheWait(t *testing.T) {
	c, e := newCompletion(t), newEvent(t)
	defer c.Complete(0)
	ctx, end := testkit.LyingContext()
	end()
	_, err := c.Wait(ctx)
	assert.ErrorIs(t, err, context.Canceled)
	assert.ErrorIs(t, e.Wait(ctx), context.Canceled)
}

func TestMisusePanicsWithTheCure(t *testing.T) {
	const cure = "wake: use of a zero Event or Completion: make it with NewEvent or NewCompletion"
	var c wake.Completion
	var e wake.Event
	for _, use := range []func(){
		func() { c.Token() }, func() { _, _ = c.Wait(dead) }, func() { c.Done() }, func() { c.Bytes() }, func() { c.Complete(0) }, func() { c.AfterDone(func(int64) {}) },
		func() { e.Token() }, func() { _ = e.Wait(dead) }, func() { e.C() }, e.Notify, e.Close,
	} {
		assert.PanicsWithValue(t, cure, use)
	}
	made := newCompletion(t)
	assert.PanicsWithValue(t, "wake: AfterDone of a nil function", func() { made.AfterDone(nil) })
	const noContext = "wake: the context is nil: pass context.Background()"
	var none context.Context
	assert.PanicsWithValue(t, noContext, func() { _, _ = made.Wait(none) })
	assert.PanicsWithValue(t, noContext, func() { _ = newEvent(t).Wait(none) })
	assert.True(t, made.Complete(0))
}
