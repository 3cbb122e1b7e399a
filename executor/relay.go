package executor

import (
	"sync/atomic"

	"github.com/go-parker/parker/internal/spin"
)

// A relay lets one woken goroutine, the leader, wake those whose calls finish before it gets to run.
// They then wake on the core where they slept, and the thread pays for one wake-up in a batch: call-8 takes
// a third longer without it. Nobody waits for a later call, only for the leader to be scheduled.
type relay struct {
	// top         meaning
	// nil         there is no leader
	// leaderOnly  there is one, who has yet to call lead
	// a call      the newest follower; next leads to the older ones, and then to leaderOnly
	top atomic.Pointer[call]
}

var leaderOnly = new(call)

// A role is what a caller that sleeps on its channel is woken as.
type role uint8

const (
	alone role = iota
	leader
	follower
)

// wake is for the thread, and for a finished call whose caller sleeps on its channel.
func (r *relay) wake(c *call) role {
	if c.next = r.top.Load(); c.next != nil && r.top.CompareAndSwap(c.next, c) {
		return follower
	}
	r.top.Store(leaderOnly) // it is nil, and only the thread changes that
	c.woken <- leader
	return leader
}

// play is the first thing that a woken caller does.
func (r *relay) play(as role, callers *spin.Callers) {
	if as == leader {
		for c := reverse(r.top.Swap(nil), leaderOnly); c != nil; {
			next := c.next // c is its caller's after the send
			callers.Woken(1)
			c.woken <- follower
			c = next
		}
	}
	if as != alone {
		callers.Woken(-1)
	}
}
