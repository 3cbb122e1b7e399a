package wake_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

// inWatchedChild adds a watchdog on the real clock.
func inWatchedChild(t *testing.T, body func()) {
	inChild(t, func() {
		defer time.AfterFunc(testkit.Patience, func() { panic("hang: the bubble never ended") }).Stop()
		body()
	})
}

// answerSleepers makes each call from outside any bubble, once the dispatcher sleeps.
func answerSleepers() chan<- producer.Call {
	calls := make(chan producer.Call)
	go func() {
		for call := range calls {
			awaitSleep()
			producer.OnThread(call)
		}
	}()
	return calls
}

func TestWhatABubbleUsesFirstIsNotItsOwn(t *testing.T) {
	inWatchedChild(t, func() {
		calls := answerSleepers()
		defer close(calls)
		var e *wake.Event
		var left *wake.Completion
		use := func(t *testing.T) {
			c := newCompletion(t)
			calls <- producer.Complete(c.Token(), 3)
			result, err := c.Wait(t.Context())
			require.NoError(t, err)
			assert.EqualValues(t, 3, result)
		}
		synctest.Test(t, func(t *testing.T) {
			use(t)
			var err error
			e, err = wake.NewEvent()
			require.NoError(t, err)
			calls <- producer.Notify(e.Token())
			require.NoError(t, e.Wait(t.Context()))
			left = newCompletion(t)
			left.Done() // the bubble must end with the dispatcher still there
		})
		calls <- producer.Notify(e.Token())
		<-e.C()
		calls <- producer.Complete(left.Token(), 0)
		<-left.Done()
		e.Close()
		use(t)
		synctest.Test(t, use)
	})
}

func TestWaitsWhollyInABubbleUseItsClock(t *testing.T) {
	inWatchedChild(t, func() {
		synctest.Test(t, func(t *testing.T) {
			c, e, begun := newCompletion(t), newEvent(t), time.Now()
			ctx, cancel := context.WithTimeout(background, time.Hour)
			defer cancel()
			waited := start(func() error { return e.Wait(ctx) })
			_, err := c.Wait(ctx)
			assert.ErrorIs(t, err, context.DeadlineExceeded)
			assert.ErrorIs(t, <-waited, context.DeadlineExceeded)

			results := make(chan int64)
			c.AfterDone(func(result int64) { results <- result })
			time.AfterFunc(time.Hour, e.Notify)
			time.AfterFunc(2*time.Hour, func() { c.Complete(8) })
			time.AfterFunc(3*time.Hour, e.Close)
			assert.NoError(t, e.Wait(background))
			assert.EqualValues(t, 8, <-results)
			assert.ErrorIs(t, e.Wait(background), wake.ErrClosed)
			assert.Equal(t, 4*time.Hour, time.Since(begun))
		})
	})
}

func TestCReachesAWaitThatBeganBeforeTheTokenWasAskedFor(t *testing.T) {
	inWatchedChild(t, func() {
		calls := answerSleepers()
		defer close(calls)
		synctest.Test(t, func(t *testing.T) {
			c, e := newCompletion(t), newEvent(t)
			results := make(chan int64)
			c.AfterDone(func(result int64) { results <- result })
			waited := start(func() error { return e.Wait(background) })
			synctest.Wait()
			calls <- producer.Complete(c.Token(), 4)
			assert.EqualValues(t, 4, <-results)
			calls <- producer.Notify(e.Token())
			assert.NoError(t, <-waited)
		})
	})
}

func TestACleanUpFromOutsideDoesNotJoinTheBubbleThatCompletes(t *testing.T) {
	inWatchedChild(t, func() {
		c, results := newCompletion(t), make(chan int64)
		c.AfterDone(func(result int64) { results <- result })
		synctest.Test(t, func(*testing.T) { c.Complete(6) })
		assert.EqualValues(t, 6, <-results)
	})
}

func TestReachingIntoABubblePanicsWithTheCure(t *testing.T) {
	inWatchedChild(t, func() {
		uses, panics := make(chan func()), make(chan any)
		defer close(uses)
		go func() {
			for use := range uses {
				func() {
					defer func() { panics <- recover() }()
					use()
				}()
			}
		}()
		synctest.Test(t, func(t *testing.T) {
			c, e := newCompletion(t), newEvent(t)
			c.AfterDone(func(int64) {})
			waited := start(func() error { return e.Wait(background) })
			synctest.Wait()
			for _, use := range []func(){func() { c.Token() }, func() { c.Complete(1) }, func() { e.Token() }, e.Notify, e.Close} {
				uses <- use
				assert.Contains(t, <-panics, "call Token in the bubble first")
			}
			assert.True(t, c.Complete(2))
			e.Token()
			uses <- e.Notify
			assert.Nil(t, <-panics)
			assert.NoError(t, <-waited)
		})
	})
}
