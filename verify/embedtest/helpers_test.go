package embedtest_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/verify/embedtest"
)

func eachMode(t *testing.T, test func(t *testing.T, mode parker.Mode)) {
	for _, mode := range actor.Modes {
		t.Run(mode.String(), func(t *testing.T) { test(t, mode) })
	}
}

// attached starts a C thread named after the test, and returns it as each language knows it.
func attached(t *testing.T, mode parker.Mode) (*embedtest.Pthread, *parker.Thread) {
	c := embedtest.Spawn()
	p, err := c.Attach(t.Name())
	require.NoError(t, err)
	require.NoError(t, c.SetMode(mode))
	return c, parker.FromC(p)
}

// beginPark returns once th, the Thread of c, sleeps in parker_park.
func beginPark(c *embedtest.Pthread, th *parker.Thread, absolute bool, time int64) <-chan embedtest.Parked {
	parked := embedtest.Begin(func() embedtest.Parked { return c.Park(absolute, time) })
	awaitSleep(th)
	return parked
}

func beginCallback(c *embedtest.Pthread, fn func()) <-chan bool {
	return embedtest.Begin(func() bool { c.Callback(fn); return true })
}

func awaitSleep(th *parker.Thread) {
	testkit.WaitFor(th.String()+" to sleep", func() bool {
		_, asleep := (*thread.Record)(th).Asleep()
		return asleep
	})
}

// poll is a parker_park that does not wait.
func poll(c embedtest.Caller) parker.Reason { return c.Park(false, -1).Reason }

func currentIn(c embedtest.Caller) (current *parker.Thread) {
	c.Callback(func() { current = parker.Current() })
	return current
}

func threadsNamed(name string) (found []*parker.Thread) {
	for _, th := range parker.Threads() {
		if th.Name() == name {
			found = append(found, th)
		}
	}
	return found
}

func watchers() int { return testkit.GoroutinesIn("parker.watchCThreads(") }

// parkersAreFreed is nil on systems whose linker does not let the fixture count them.
var parkersAreFreed func() bool

// awaitNothingLeft is for a child process, where no other test holds a Parker.
func awaitNothingLeft() {
	testkit.WaitFor("the watcher to end", func() bool { return watchers() == 0 })
	testkit.WaitFor("every Parker to be freed", func() bool {
		runtime.GC()
		return parkersAreFreed == nil || parkersAreFreed()
	})
}

func scaled(count int) int {
	if testing.Short() {
		return count / 10
	}
	return count
}
