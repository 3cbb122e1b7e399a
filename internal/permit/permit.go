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
	// preparing  a goroutine is on its way to sleep, and will look again
	// onCond     it sleeps on cond
	// onAlarm    it sleeps on alarm.wake
	// | given    the permit is there; whoever set it on a sleeper wakes that sleeper, once
	state atomic.Uint32

	// These belong to the goroutine that set preparing.
	cond  sync.Cond
	alarm *alarm
}

const (
	given = 1 << iota
	preparing
	onCond
	onAlarm
)

// Give provides the permit. Permits do not add up.
func (p *Permit) Give() {
	if state := p.state.Or(given); state == onCond || state == onAlarm {
		p.wake(state)
	}
}

func (p *Permit) wake(state uint32) {
	if state == onCond {
		p.cond.Signal()
	} else {
		p.alarm.wake <- struct{}{}
	}
}

// IsGiven reports whether the permit is there, and leaves it.
func (p *Permit) IsGiven() bool { return p.state.Load() == given }

// TryTake takes the permit if it is there.
func (p *Permit) TryTake() bool { return p.IsGiven() && p.state.CompareAndSwap(given, 0) }

// Take waits for the permit and takes it.
func (p *Permit) Take() {
	if !p.prepare() {
		return
	}
	if p.cond.L == nil {
		p.cond.L = (*announcer)(p)
	}
	p.cond.Wait()
	p.state.Swap(0)
}

// An announcer stands where a Cond expects a lock. Wait calls Unlock once it can no longer miss a Signal.
type announcer Permit

func (*announcer) Lock() {}

func (p *announcer) Unlock() {
	if !p.state.CompareAndSwap(preparing, onCond) {
		p.cond.Signal()
	}
}

// prepare claims the right to sleep, or takes a permit that has come and reports false.
func (p *Permit) prepare() bool {
	switch {
	case p.state.CompareAndSwap(0, preparing):
		return true
	case p.TryTake():
		return false
	}
	panic(ErrConcurrentWait)
}

// TakeBefore is Take until done, if that is not nil, is closed, or until timeout, if that is positive,
// has passed. It reports whether it took the permit.
func (p *Permit) TakeBefore(done <-chan struct{}, timeout time.Duration) bool {
	if done == nil && timeout <= 0 {
		p.Take()
		return true
	}
	if !p.prepare() {
		return true
	}
	a := borrowAlarm()
	defer a.giveBack()
	p.alarm = a
	if p.state.CompareAndSwap(preparing, onAlarm) && !a.sleep(done, timeout) {
		return p.withdraw()
	}
	p.state.Swap(0)
	return true
}

// withdraw ends a wait that nobody has woken yet. A Give that gets in first wins, and its send is
// received here, so that it cannot reach the alarm's next user.
func (p *Permit) withdraw() (took bool) {
	if p.state.CompareAndSwap(onAlarm, 0) {
		return false
	}
	<-p.alarm.wake
	p.state.Swap(0)
	return true
}
