package spin

import (
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func useProcs(t *testing.T, procs int) {
	if runtime.NumCPU() < procs {
		t.Skip("nobody polls on one CPU")
	}
	previous := runtime.GOMAXPROCS(procs)
	refresh()
	t.Cleanup(func() {
		runtime.GOMAXPROCS(previous)
		refresh()
	})
}

// serverPolls counts how many of the chances s takes, when each look gives what look returns.
func serverPolls(s *Server, chances int, look func() bool) (polls int) {
	for range chances {
		looked := false
		s.Poll(func() bool { looked = true; return look() })
		if looked {
			polls++
		}
	}
	return polls
}

func TestAServerPollsOnlyWhileThatPays(t *testing.T) {
	useProcs(t, 2)
	found, notFound := func() bool { return true }, func() bool { return false }
	synctest.Test(t, func(t *testing.T) { // where a poll that went by the clock would never end
		assert.Equal(t, 1000, serverPolls(new(Server), 1000, found))
		assert.InDelta(t, 10, serverPolls(new(Server), 1000, notFound), 5)

		var seldom Server
		seldom.Sleep(func() { time.Sleep(time.Millisecond) })
		assert.Zero(t, serverPolls(&seldom, 1, found))
		seldom.Sleep(func() {})
		assert.Equal(t, 1, serverPolls(&seldom, 1, found))
	})
}

func TestCallersPollOnlyOnASpareP(t *testing.T) {
	useProcs(t, 2)
	var c Callers
	found := func() bool { return true }
	assert.True(t, c.Poll(func() bool { return !c.Poll(found) }))
	c.Woken(1)
	assert.False(t, c.Poll(found))
	c.Woken(-1)

	polls := 0
	for range 1000 {
		looked := false
		if c.Poll(func() bool { looked = true; return false }); looked {
			polls++
		}
	}
	assert.InDelta(t, 10, polls, 5)
}

func TestWithOnePNobodyPollsAndCallersGather(t *testing.T) {
	useProcs(t, 1)
	var c Callers
	assert.False(t, c.Poll(func() bool { return true }))
	assert.Zero(t, serverPolls(new(Server), 10, func() bool { return true }))

	synctest.Test(t, func(t *testing.T) { // where no yield is slow
		c.Woken(100)
		for range 100 {
			go c.Woken(-1)
		}
		c.Gather()
		assert.Less(t, c.needP.Load(), int32(100))
	})
}

// Without this, each batch of calls would wait for the time slices of all busy goroutines.
func TestCallersStopGatheringBesideABusyGoroutine(t *testing.T) {
	useProcs(t, 1)
	var c Callers
	var stop atomic.Bool
	defer stop.Store(true)
	go func() {
		for !stop.Load() {
			Idle(100)
		}
	}()
	c.Woken(1)
	for range 100 {
		c.Gather()
	}
	skip := c.yieldSkip.Load()
	c.Gather()
	assert.Equal(t, skip-1, c.yieldSkip.Load())
}
