// Package permit is how a plain goroutine sleeps: a permit that any goroutine can give.
//
// It allocates nothing once warm, and yet keeps no channel or timer that could leave a
// testing/synctest bubble. A wait without a limit uses a sync.Cond, which belongs to no bubble, and
// the others borrow an alarm.
package permit

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// ErrConcurrentWait is native.ErrConcurrentPark.
var ErrConcurrentWait = errors.New("native: two goroutines are parked on one Parker: give each its own")

// A Permit is there or not. One goroutine at a time may wait for it. A Give happens before the return
// of the call that takes it, and has finished with the Permit by then.
type Permit struct {
	// state      meaning
	// 0          nothing
	// given      the permit is there
	// onCond     a goroutine sleeps on cond
	// preparing  it is getting an alarm, and will look again; given may be added
	// onChannel    it sleeps on wake
	//
	// A Give to a sleeper goes straight to it: the state becomes 0, and the giver wakes it, once.
	state atomic.Uint32

	cond sync.Cond
	wake chan struct{} // set by the sleeper before onChannel
}

const (
	given = 1 << iota
	onCond
	preparing
	onChannel
)

// Give provides the permit. Permits do not add up, but each Give writes, and so is ordered before the take.
func (p *Permit) Give() {
	for {
		switch state := p.state.Load(); state {
		case onCond:
			if p.state.CompareAndSwap(onCond, 0) {
				p.cond.Broadcast() // Signal could go to a second waiter that has panicked
				return
			}
		case onChannel:
			if p.state.CompareAndSwap(onChannel, 0) {
				p.wake <- struct{}{}
				return
			}
		default:
			if p.state.CompareAndSwap(state, state|given) {
				return
			}
		}
	}
}

// IsGiven reports whether the permit is there, and leaves it.
func (p *Permit) IsGiven() bool { return p.state.Load() == given }

// TryTake takes the permit if it is there.
func (p *Permit) TryTake() bool { return p.IsGiven() && p.state.CompareAndSwap(given, 0) }

// Take waits for the permit and takes it.
func (p *Permit) Take() { p.Sleeper().Wait() }

// Sleeper returns the Cond whose Wait is Take. Nothing else may be done with it.
func (p *Permit) Sleeper() *sync.Cond {
	if p.cond.L == nil {
		p.cond.L = (*announcer)(p)
	}
	return &p.cond
}

// An announcer stands where a Cond expects a lock. Wait calls Unlock once it can no longer miss a
// Broadcast, and Lock when it has been woken.
type announcer Permit

func (p *announcer) Unlock() {
	if !(*Permit)(p).claim(onCond) {
		p.cond.Broadcast()
	}
}

// Lock shows the race detector the edge from the Give.
func (p *announcer) Lock() { p.state.Load() }

// claim takes the right to sleep, or takes a permit that has come and reports false.
func (p *Permit) claim(state uint32) bool {
	switch {
	case p.state.CompareAndSwap(0, state):
		return true
	case p.TryTake():
		return false
	}
	panic(ErrConcurrentWait)
}

// TakeOnce is TakeBefore(done, 0) for a Permit that was allocated for one wait. A new channel costs less
// than finding out whether a pooled one may be used.
func (p *Permit) TakeOnce(done <-chan struct{}) bool {
	p.wake = make(chan struct{}, 1)
	if !p.claim(onChannel) {
		return true
	}
	select {
	case <-p.wake:
		return true
	case <-done:
		return p.withdraw()
	}
}

// TakeBefore is Take until done, if that is not nil, is closed, or until timeout, if that is positive,
// has passed. It reports whether it took the permit.
func (p *Permit) TakeBefore(done <-chan struct{}, timeout time.Duration) bool {
	if done == nil && timeout <= 0 {
		p.Take()
		return true
	}
	if !p.claim(preparing) {
		return true
	}
	a := borrowAlarm()
	defer a.giveBack()
	p.wake = a.wake
	if !p.state.CompareAndSwap(preparing, onChannel) {
		p.state.Swap(0)
		return true
	}
	return a.sleep(done, timeout) || p.withdraw()
}

// withdraw ends a wait that nobody has woken yet. A Give that gets in first wins, and its send is
// received here, so that it cannot reach the alarm's next user.
func (p *Permit) withdraw() (took bool) {
	if p.state.CompareAndSwap(onChannel, 0) {
		return false
	}
	<-p.wake
	return true
}
