package wake_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

// A target is an event or a completion that only the dispatcher can bring to its waiter.
type target struct {
	call  producer.Call
	woken <-chan struct{}
	end   func()
}

var targets = map[string]func(*testing.T) target{
	"parker_notify": func(t *testing.T) target {
		e := newEvent(t)
		return target{producer.Notify(e.Token()), e.C(), e.Close}
	},
	"parker_complete": func(t *testing.T) target {
		c := newCompletion(t)
		return target{producer.Complete(c.Token(), 1), c.Done(), func() { c.Complete(0) }}
	},
}

// forEachCall runs test in a child for each C call. Its next gives a new target, with the dispatcher asleep.
func forEachCall(t *testing.T, test func(t *testing.T, next func() target)) {
	t.Parallel()
	for name, newTarget := range targets {
		t.Run(name, func(t *testing.T) {
			inChild(t, func() {
				newEvent(t).C() // keeps the dispatcher
				testkit.WaitFor("the bell's trial ring to be heard", func() bool { return wake.Sleeps() > 1 })
				test(t, func() target {
					defer awaitSleep()
					return newTarget(t)
				})
			})
		})
	}
}

func TestACallThatRingsKeepsErrno(t *testing.T) {
	forEachCall(t, func(t *testing.T, next func() target) {
		own := next()
		assert.True(t, own.call.KeepsErrno())
		testkit.Receive("the waiter", own.woken)
	})
}
