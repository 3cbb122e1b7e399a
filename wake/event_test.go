package wake_test

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

var notifiers = map[string]func(*wake.Event){
	"C":  func(e *wake.Event) { producer.Notify(e.Token()).Make() },
	"Go": (*wake.Event).Notify,
}

// waits are the two ways to take the permit.
var waits = map[string]func(*wake.Event) error{
	"Wait": func(e *wake.Event) error { return e.Wait(background) },
	"select": func(e *wake.Event) error {
		if _, open := <-e.C(); !open {
			return wake.ErrClosed
		}
		return nil
	},
}

func forEachRoute(t *testing.T, test func(t *testing.T, e *wake.Event, notify func(), wait func() error)) {
	for language, notify := range notifiers {
		for form, wait := range waits {
			t.Run(language+"/"+form, func(t *testing.T) {
				e := newEvent(t)
				test(t, e, func() { notify(e) }, func() error { return wait(e) })
			})
		}
	}
}

func TestNoticesDoNotAddUp(t *testing.T) {
	forEachRoute(t, func(t *testing.T, e *wake.Event, notify func(), wait func() error) {
		for round := range scaled(2000) {
			notify()
			if round%2 == 0 {
				e.C() // moves it to the channel, so that the next is in another place
			}
			notify()
			require.NoError(t, wait())
			require.ErrorIs(t, e.Wait(dead), context.Canceled)
		}
	})
}

func TestAPermitBeatsADeadContextAndClose(t *testing.T) {
	forEachRoute(t, func(t *testing.T, e *wake.Event, notify func(), wait func() error) {
		describes := func(state string) { assert.Equal(t, fmt.Sprintf("Event(%#x, %s)", e.Token(), state), e.String()) }
		describes("no permit")
		notify()
		describes("permit")
		require.NoError(t, e.Wait(dead))

		notify()
		e.Close()
		describes("closed")
		require.NoError(t, wait())
		notify()
		e.Close()
		assert.ErrorIs(t, wait(), wake.ErrClosed)
		assert.ErrorIs(t, e.Wait(dead), wake.ErrClosed)
		assert.False(t, producer.Notify(e.Token()).Make())
	})
}

func TestEachPermitWakesOneSleeperAndCloseTheRest(t *testing.T) {
	forEachRoute(t, func(t *testing.T, e *wake.Event, notify func(), wait func() error) {
		errs := make(chan error)
		for range 4 {
			go func() { errs <- wait() }()
		}
		for range 2 {
			awaitSleep()
			notify()
			require.NoError(t, testkit.Receive("a waiter", errs))
		}
		e.Close()
		for range 2 {
			assert.ErrorIs(t, testkit.Receive("a waiter", errs), wake.ErrClosed)
		}
	})
}

func TestACanceledWaitTakesNoPermit(t *testing.T) {
	for language, notify := range notifiers {
		e := newEvent(t)
		for range scaled(2000) {
			ctx, cancel := context.WithCancel(background)
			waited := start(func() error { return e.Wait(ctx) })
			go cancel()
			notify(e)
			took := testkit.Receive("the wait", waited) == nil
			require.NotEqual(t, took, e.Wait(dead) == nil, "one permit from %s", language)
		}
	}
}

func TestACancelThatCameFirstLeavesThePermit(t *testing.T) {
	for language, notify := range notifiers {
		for range 20 {
			e := newEvent(t)
			ctx, cancel := context.WithCancel(background)
			waited := start(func() error { return e.Wait(ctx) })
			testkit.WaitFor("the wait to block", func() bool {
				return testkit.GoroutinesIn("[select]:\ngithub.com/go-parker/parker/wake.(*Event).Wait(") == 1
			})
			cancel()
			notify(e)
			require.ErrorIs(t, testkit.Receive("the wait", waited), context.Canceled, language)
			require.NoError(t, e.Wait(dead), language)
		}
	}
}

// Such a notice rings no bell, so the sleeping dispatcher will not bring it.
func TestANoticeFromBeforeTheFirstReceiveIsFound(t *testing.T) {
	newEvent(t).C()
	awaitSleep()
	e := newEvent(t)
	require.True(t, producer.Notify(e.Token()).Make())
	assert.True(t, isReady(e.C()))
}

// A notice that comes between the dispatcher's last look and its announcement rings no bell either.
func TestTheDispatcherDoesNotSleepOnANotice(t *testing.T) {
	inChild(t, func() {
		require.True(t, producer.Notify(newEvent(t).Token()).Make())
		for range 2 { // the bell's trial ring would end the first sleep
			testkit.Receive("the dispatcher", start(func() bool { wake.TryToSleep(); return true }))
		}
	})
}

func TestAWaiterShowsOnTheStack(t *testing.T) {
	e := newEvent(t)
	waited := start(func() error { return e.Wait(background) })
	awaitSleep()
	assert.Equal(t, 1, testkit.GoroutinesIn("wake.(*Event).Wait("))
	e.Notify()
	assert.NoError(t, testkit.Receive("the wait", waited))
}

// The last notice of each burst is the only one that can tell of the last value, merged or not.
func TestNoNoticeIsLost(t *testing.T) {
	for form, wait := range waits {
		for _, burst := range []int{1, 4} {
			t.Run(fmt.Sprint(form, "/", burst), func(t *testing.T) {
				e, rounds := newEvent(t), scaled(4000)
				var sent, seen atomic.Int64
				go producer.NotifyInBursts(e.Token(), &sent, &seen, rounds, burst)
				testkit.Receive("the last value", start(func() bool {
					for seen.Load() < int64(rounds) && assert.NoError(t, wait(e)) {
						seen.Store(sent.Load())
					}
					return true
				}))
			})
		}
	}
}

func TestDataHandedOverByAnEventIsOrdered(t *testing.T) {
	forEachRoute(t, func(t *testing.T, _ *wake.Event, notify func(), wait func() error) {
		for round := range scaled(1000) {
			data := 0
			go func() {
				data = round
				notify()
			}()
			require.NoError(t, testkit.Receive("the wait", start(wait)))
			require.Equal(t, round, data)
		}
	})
}

func TestCloseUnderFireReachesNoSuccessor(t *testing.T) {
	var target atomic.Uint64
	var stop atomic.Bool
	fired := start(func() bool {
		for !stop.Load() {
			producer.Notify(target.Load()).Make()
		}
		return true
	})
	for range scaled(20000) {
		e, err := wake.NewEvent()
		require.NoError(t, err)
		e.C()
		target.Store(e.Token())
		e.Close()
		successor, err := wake.NewEvent()
		require.NoError(t, err)
		require.False(t, isReady(successor.C()))
		successor.Close()
	}
	stop.Store(true)
	testkit.Receive("the notifier", fired)
}

// endsAfterALook ends, and is followed by a notice, just after the wait has first found it alive.
type endsAfterALook struct {
	context.Context
	end func()
}

func (c endsAfterALook) Err() error {
	defer c.end()
	return c.Context.Err()
}

func TestANoticeAfterACancelDuringThePollIsLeft(t *testing.T) {
	for range 100 { // a select would choose at random
		e := newEvent(t)
		ctx, cancel := context.WithCancel(background)
		require.ErrorIs(t, e.Wait(endsAfterALook{ctx, func() { cancel(); e.Notify() }}), context.Canceled)
		require.NoError(t, e.Wait(ctx))
	}
}
