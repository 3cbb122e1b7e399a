package locks_test

import (
	"context"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// parklab ends its threads from the observer of their parks. With one P, the next wait gets the same place.
func TestAWaitThatExitsLeavesNoWakeUpForTheNext(t *testing.T) {
	testkit.InChild(t, func() {
		acting, released := make(chan struct{}), make(chan struct{})
		barrier := locks.NewCyclicBarrier(2, func() { close(acting); <-released })
		observer := func(e thread.ParkEvent) {
			if e.Reason == parker.Unparked {
				runtime.Goexit()
			}
		}
		thread.Observer.Store(&observer)
		party, err := parker.Start(func() { _, _ = barrier.AwaitContext(context.Background()) })
		require.NoError(t, err)
		awaitSleep := func(after uint64) (number uint64) {
			testkit.WaitFor("the party to sleep", func() bool {
				sleep, asleep := (*thread.Record)(party).Asleep()
				number = sleep.Number
				return asleep && number > after
			})
			return number
		}
		first := awaitSleep(0)
		go barrier.TryAwait()
		testkit.Receive("the action", acting)
		party.Interrupt() // too late to give up, so it sleeps again
		awaitSleep(first)
		close(released)
		testkit.Receive("the party to exit", party.Done())

		_, err = locks.NewCyclicBarrier(2, nil).AwaitTimeout(1)
		assert.ErrorIs(t, err, locks.ErrTimeout)
	}, "GOMAXPROCS=1", "GOGC=off")
}
