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
		for _, slept := range []bool{false, true} {
			var s Server
			s.Answered(slept)
			assert.InDelta(t, 10, serverPolls(&s, 1000, notFound), 5)
		}

		var late Server
		late.Answered(true)
		assert.Less(t, serverPolls(&late, 1000, func() bool { time.Sleep(100 * time.Microsecond); return true }), 50)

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
	assert.True(t, c.MayPoll())
	assert.True(t, c.Poll(func() bool { return !c.MayPoll() }))
	c.Woken(1)
	assert.False(t, c.MayPoll())
	c.Woken(-1)

	polls := 0
	for range 1000 {
		if c.MayPoll() && !c.Poll(func() bool { return false }) {
			polls++
		}
	}
	assert.InDelta(t, 10, polls, 5)
}

func TestWithOnePNobodyPollsAndCallersGather(t *testing.T) {
	useProcs(t, 1)
	var c Callers
	assert.False(t, c.MayPoll())
	assert.Zero(t, serverPolls(new(Server), 10, func() bool { return true }))

	yields := func(joined bool) (n int) {
		for range 1000 {
			c.Gather(func() bool { n++; return joined })
		}
		return n
	}
	synctest.Test(t, func(t *testing.T) { // where no yield is slow
		assert.Equal(t, 1000, yields(true))
		assert.Equal(t, 9, yields(false))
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
	yields := 0
	for range 100 {
		c.Gather(func() bool { yields++; return true })
	}
	assert.Less(t, yields, 50)
}
