package locks

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/waiter"
)

const maxParties = math.MaxUint16

var (
	// ErrNotRegistered is the panic value of an arrival at a [Phaser] that is waiting for no party.
	ErrNotRegistered = errors.New("locks: more arrivals than parties: register each party, and let it arrive once in each phase")

	// ErrTooManyParties is the panic value of a registration past the limit of a [Phaser].
	ErrTooManyParties = errors.New("locks: a Phaser has room for 65535 parties: deregister those that are done, or use several")
)

// A Phaser is a barrier whose participants, or parties, come and go, and may arrive without waiting. When all
// that are registered have arrived, it advances to the next phase. Parties are only counted, up to 65,535:
// anyone may arrive for one, and anyone may wait. A waiter that gives up changes nothing.
//
// Phases count from 0 to 2,147,483,647, and then from 0 again. A Phaser that has terminated has a
// negative phase, which its methods return at once: the one it had reached, plus math.MinInt32.
//
// What a party does before it arrives happens before the advance hook, which is the function given to
// [NewPhaser], and the hook before any wait for that advance returns.
//
// The zero value is in phase 0 with no parties, and terminates when its last party deregisters.
type Phaser struct {
	onAdvance func(phase, parties int) (terminate bool)

	mu               sync.Mutex // guards the rest; nobody holds it during a wait or the hook
	phase            int
	parties, arrived int
	advancing        bool           // from the last arrival until the hook returns, so for good if it panics
	runner           *parker.Thread // of the hook, while it runs
	end              *phaseEnd      // nil until somebody waits in this phase
}

// A phaseEnd is what the waiters of one phase share. Each phase has its own, so that a waiter that
// is slow to wake is not misled by later phases.
type phaseEnd struct {
	waiters opening
	next    int // the phase that followed; set before they are called
}

// NewPhaser returns a Phaser in phase 0 with that many parties. It panics with [ErrInvalidArgument]
// unless there are 0 to 65,535.
//
// The last to arrive in each phase calls onAdvance, before any waiter goes on, with that phase and
// the parties of the next. If it returns true the Phaser terminates. A nil onAdvance does so when
// there are no parties left.
//
// If onAdvance panics or calls runtime.Goexit, that goes on in its caller and the phase never
// advances: only ForceTermination then frees the waiters. It must not register with its own Phaser or
// wait for it. On a bound thread that panics with [ErrInvalidArgument]; a plain goroutine, which has
// no identity, would wait for itself.
func NewPhaser(parties int, onAdvance func(phase, parties int) (terminate bool)) *Phaser {
	if parties < 0 || parties > maxParties {
		panic(invalid("a Phaser cannot have %d parties: pass 0 to %d", parties, maxParties))
	}
	return &Phaser{parties: parties, onAdvance: onAdvance}
}

// Register adds n parties, and returns the phase in which they have to arrive first. If the advance
// hook is running, it waits for that, through interrupts. It panics with [ErrInvalidArgument] if n is
// negative, and with [ErrTooManyParties] past the limit.
func (p *Phaser) Register(n int) (phase int) {
	checkCount(n)
	for {
		phase, registered := p.tryRegister(n)
		if registered {
			return phase
		}
		p.AwaitAdvance(phase)
	}
}

// Arrive counts one party's arrival without waiting, and returns the phase in which it arrived. It
// panics with [ErrNotRegistered] if no party is missing.
func (p *Phaser) Arrive() (phase int) {
	phase, _ = p.arrive(false)
	return phase
}

// ArriveAndDeregister is Arrive for a party that leaves for good.
func (p *Phaser) ArriveAndDeregister() (phase int) {
	phase, _ = p.arrive(true)
	return phase
}

// ArriveAndAwaitAdvance is Arrive and then AwaitAdvance. As in Java, the last to arrive gets the next
// phase's number even if its call of the hook ends the Phaser, so loop on IsTerminated.
//
// An arrival cannot be taken back, so this has no other forms. To wait with a limit, pass the result
// of Arrive to a form of AwaitAdvance.
func (p *Phaser) ArriveAndAwaitAdvance() (next int) {
	phase, advanced := p.arrive(false)
	if advanced {
		return phaseAfter(phase)
	}
	return p.AwaitAdvance(phase)
}

// AwaitAdvance waits while the Phaser is in phase, through interrupts, and returns the phase that it
// is in then. A negative phase is returned as it is.
func (p *Phaser) AwaitAdvance(phase int) (next int) {
	next, err := p.await(phase, waiter.Forever())
	must(err)
	return next
}

// TryAwaitAdvance is AwaitAdvance, but returns phase and false instead of waiting.
func (p *Phaser) TryAwaitAdvance(phase int) (next int, ok bool) {
	if phase < 0 {
		return phase, true
	}
	next = p.Phase()
	return next, next != phase
}

// AwaitAdvanceContext is AwaitAdvance until ctx is done or the thread is interrupted, and then returns
// phase with the error. If phase is over already, it succeeds whatever the context and the flag.
func (p *Phaser) AwaitAdvanceContext(ctx context.Context, phase int) (next int, err error) {
	return p.await(phase, waiter.Context(ctx))
}

// AwaitAdvanceTimeout is AwaitAdvanceContext with a limit of d.
func (p *Phaser) AwaitAdvanceTimeout(phase int, d time.Duration) (next int, err error) {
	return p.await(phase, waiter.Timeout(d))
}

// ForceTermination terminates the Phaser and frees its waiters. The counts of parties stay as they are.
func (p *Phaser) ForceTermination() {
	p.mu.Lock()
	called := p.enter(terminatedIn(p.phase))
	p.mu.Unlock()
	called.wake()
}

// IsTerminated reports whether the Phaser has terminated.
func (p *Phaser) IsTerminated() bool { return p.Phase() < 0 }

// Phase returns the current phase.
func (p *Phaser) Phase() int {
	phase, _, _ := p.status()
	return phase
}

// Parties returns how many parties are registered.
func (p *Phaser) Parties() int {
	_, parties, _ := p.status()
	return parties
}

// Arrived returns how many of the registered parties have arrived in this phase.
func (p *Phaser) Arrived() int {
	_, _, arrived := p.status()
	return arrived
}

// Unarrived returns how many of the registered parties have yet to arrive in this phase.
func (p *Phaser) Unarrived() int {
	_, parties, arrived := p.status()
	return parties - arrived
}

// QueueLength returns how many threads and goroutines wait for this phase to end. It is for
// monitoring and tests.
func (p *Phaser) QueueLength() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.end == nil {
		return 0
	}
	return p.end.waiters.length()
}

// String describes the Phaser's state.
func (p *Phaser) String() string {
	phase, parties, arrived := p.status()
	return fmt.Sprintf("Phaser[Phase = %d, Parties = %d, Arrived = %d]", phase, parties, arrived)
}

func (p *Phaser) status() (phase, parties, arrived int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.phase, p.parties, p.arrived
}

func phaseAfter(phase int) int   { return (phase + 1) & math.MaxInt32 }
func terminatedIn(phase int) int { return phase | math.MinInt32 }

func (p *Phaser) tryRegister(n int) (phase int, done bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case n > maxParties-p.parties:
		panic(ErrTooManyParties)
	case n == 0 || p.phase < 0:
		return p.phase, true
	case p.advancing: // the hook has been told how many there are
		return p.phase, false
	}
	p.parties += n
	return p.phase, true
}

// arrive reports whether this arrival moved the Phaser on.
func (p *Phaser) arrive(deregister bool) (phase int, advanced bool) {
	p.mu.Lock()
	phase = p.phase
	if phase < 0 {
		p.mu.Unlock()
		return phase, false
	}
	if p.arrived == p.parties {
		p.mu.Unlock()
		panic(ErrNotRegistered)
	}
	if deregister {
		p.parties--
	} else {
		p.arrived++
	}
	var called roll
	if p.arrived == p.parties {
		called, advanced = p.advance()
	}
	p.mu.Unlock()
	called.wake()
	return phase, advanced
}

// advance needs mu, and has let go of it if the hook does not return.
func (p *Phaser) advance() (called roll, advanced bool) {
	phase, terminate := p.phase, p.parties == 0
	if p.onAdvance != nil {
		p.advancing, p.runner = true, parker.Current()
		terminate = p.callHookUnlocked()
		p.mu.Lock()
		p.advancing = false
	}
	switch {
	case p.phase != phase: // by ForceTermination, during the hook
		return roll{}, false
	case terminate:
		return p.enter(terminatedIn(phaseAfter(phase))), true
	}
	p.arrived = 0
	return p.enter(phaseAfter(phase)), true
}

func (p *Phaser) callHookUnlocked() (terminate bool) {
	phase, parties := p.phase, p.parties
	p.mu.Unlock()
	defer func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.runner = nil
	}()
	return p.onAdvance(phase, parties)
}

// enter needs mu. The caller wakes the waiters of the old phase once it has let go of that.
func (p *Phaser) enter(phase int) (called roll) {
	if p.end != nil {
		p.end.next = phase
		called = p.end.waiters.call()
	}
	p.end, p.phase = nil, phase
	return called
}

func (p *Phaser) await(phase int, limit *waiter.Limit) (next int, err error) {
	if phase < 0 {
		return phase, nil
	}
	end, current := p.endOf(phase)
	if end == nil {
		return current, nil
	}
	if err := limit.Admit(); err != nil {
		return phase, err
	}
	if err := end.waiters.await(p, limit); err != nil {
		return phase, err
	}
	return end.next, nil
}

// endOf returns nil unless the Phaser is in phase.
func (p *Phaser) endOf(phase int) (end *phaseEnd, current int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.phase != phase {
		return nil, p.phase
	}
	refuseWaitForSelf(p.runner, "the Phaser's advance hook")
	if p.end == nil {
		p.end = new(phaseEnd)
	}
	return p.end, phase
}
