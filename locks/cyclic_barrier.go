package locks

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/waiter"
)

// ErrBroken is returned by a wait at a [CyclicBarrier] that is broken, or is reset meanwhile.
var ErrBroken = errors.New("locks: the barrier is broken: a party gave up, its action panicked, or it was reset")

// A CyclicBarrier holds up a fixed number of callers, its parties, until all of them have arrived, and then
// begins a new round. Get one from [NewCyclicBarrier].
//
// The parties of a round pass together or not at all. One that gives up gets its own error and
// breaks the barrier: the others get [ErrBroken], even if their contexts have ended too, and so does every
// later wait until Reset. Once the last has arrived nobody can give up, so every form waits for the action to
// end, and leaves any interrupt in the flag. Those who arrive meanwhile join the next round, in any order.
//
// What a party does before it arrives happens before the action, and the action before any party of
// that round returns.
type CyclicBarrier struct {
	parties int
	action  func()

	mu    sync.Mutex // decides every race; nobody holds it during a wait or the action
	round *barrierRound
}

// A barrierRound is one use of a barrier. Each has its own, so that a party that is slow to wake
// finds the outcome of its round, whatever the barrier has done since.
type barrierRound struct {
	// state         meaning
	// roundFilling  parties arrive, and any of them may break it
	// roundActing   all have arrived, and the last is running the action
	// roundTripped  over: they pass
	// roundBroken   over: they fail. It stays the barrier's round until Reset
	state   atomic.Int32 // changed under mu
	waiters opening

	// Under mu.
	arrived    int
	runner     *parker.Thread // of the action
	resetAsked bool           // during the action
	called     roll           // at its end, for the last party to wake
}

const (
	roundFilling = iota
	roundActing
	roundTripped
	roundBroken
)

const noArrivalIndex = -1

// NewCyclicBarrier returns a barrier for that many parties. It panics with [ErrInvalidArgument] if
// there are none.
//
// The last to arrive in each round runs action, which may be nil, before any party goes on. If it
// panics or calls runtime.Goexit, that goes on in its caller and the barrier is broken. It must not
// wait at its own barrier. On a bound thread that panics with [ErrInvalidArgument]; a plain
// goroutine, which has no identity, would wait for itself.
func NewCyclicBarrier(parties int, action func()) *CyclicBarrier {
	if parties < 1 {
		panic(invalid("a barrier of %d parties could never trip: pass one or more", parties))
	}
	return &CyclicBarrier{parties: parties, action: action, round: new(barrierRound)}
}

// Await arrives and waits for the other parties, through interrupts. The index counts down from
// Parties() - 1 for the first to arrive to 0 for the last, and is -1 with an error. The only error is
// [ErrBroken].
func (b *CyclicBarrier) Await() (index int, err error) { return b.await(waiter.Forever()) }

// TryAwait trips the barrier if the caller is the only party missing, and reports whether it did.
// Otherwise the caller has not arrived, and has broken nothing.
func (b *CyclicBarrier) TryAwait() bool {
	round := b.lockRound()
	isLast := round.state.Load() == roundFilling && round.arrived == b.parties-1 && round.waiters.commit()
	if isLast {
		b.countArrival()
	}
	b.mu.Unlock()
	if isLast {
		b.trip(round)
	}
	return isLast
}

// AwaitContext is Await until ctx is done or the thread is interrupted. Either breaks the barrier,
// even if the caller would have been the last.
func (b *CyclicBarrier) AwaitContext(ctx context.Context) (index int, err error) {
	return b.await(waiter.Context(ctx))
}

// AwaitTimeout is Await for at most d, or until the thread is interrupted. Either breaks the
// barrier, so with a d that is not positive the caller trips it or breaks it.
func (b *CyclicBarrier) AwaitTimeout(d time.Duration) (index int, err error) {
	return b.await(waiter.Timeout(d))
}

// Reset fails those who wait with [ErrBroken], and leaves the barrier as new. It never waits: during
// the action it leaves that round's parties alone, and takes effect when the action ends.
func (b *CyclicBarrier) Reset() {
	round := b.lockRound()
	defer b.mu.Unlock()
	switch round.state.Load() {
	case roundActing:
		round.resetAsked = true
		return
	case roundFilling:
		round.breakUp(false)
	}
	b.round = new(barrierRound)
}

// IsBroken reports whether the barrier is broken.
func (b *CyclicBarrier) IsBroken() bool {
	_, broken := b.status()
	return broken
}

// Parties returns how many parties trip the barrier.
func (b *CyclicBarrier) Parties() int { return b.parties }

// QueueLength returns how many parties have arrived in this round: during the action all of them,
// and none while the barrier is broken.
func (b *CyclicBarrier) QueueLength() int {
	arrived, _ := b.status()
	return arrived
}

// String describes the barrier's state.
func (b *CyclicBarrier) String() string {
	arrived, broken := b.status()
	if broken {
		return fmt.Sprintf("CyclicBarrier[Parties = %d, Broken]", b.parties)
	}
	return fmt.Sprintf("CyclicBarrier[Parties = %d, Arrived = %d]", b.parties, arrived)
}

func (b *CyclicBarrier) status() (arrived int, broken bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.round == nil {
		return 0, false
	}
	if b.round.state.Load() == roundBroken {
		return 0, true
	}
	return b.round.arrived, false
}

func (b *CyclicBarrier) lockRound() *barrierRound {
	if b.parties == 0 {
		panic(invalid("the CyclicBarrier has no parties: get it from NewCyclicBarrier"))
	}
	b.mu.Lock()
	return b.round
}

func (b *CyclicBarrier) await(limit *waiter.Limit) (int, error) {
	round, p, index, err := b.arrive(limit)
	for err == nil && index == noArrivalIndex {
		must(round.waiters.await(b, noLimit))
		round, p, index, err = b.arrive(limit)
	}
	if index == 0 {
		b.trip(round)
	} else if err == nil {
		err = b.awaitOthers(round, p, limit)
	}
	if err != nil {
		return noArrivalIndex, err
	}
	return index, nil
}

// arrive gives a place to every party but the last. During the action it gives neither an index nor an error:
// the caller belongs to the next round, and has to wait for the end of the one returned.
func (b *CyclicBarrier) arrive(limit *waiter.Limit) (round *barrierRound, p *place, index int, err error) {
	round = b.lockRound()
	defer b.mu.Unlock()
	switch round.state.Load() {
	case roundBroken: // before Admit, which would clear the flag
		return round, nil, noArrivalIndex, ErrBroken
	case roundActing:
		refuseWaitForSelf(round.runner, "the barrier's action")
		return round, nil, noArrivalIndex, nil
	}
	switch err = limit.Admit(); {
	case err != nil:
		round.breakUp(true)
	case round.arrived < b.parties-1:
		p = round.waiters.join(limit)
	case !round.waiters.commit(): // a party's context has ended, and it has yet to notice
		round.breakUp(false)
		err = ErrBroken
	}
	if err != nil {
		return round, nil, noArrivalIndex, err
	}
	return round, p, b.countArrival(), nil
}

// countArrival needs mu. Whoever gets the index 0 must then call trip.
func (b *CyclicBarrier) countArrival() (index int) {
	round := b.round
	round.arrived++
	index = b.parties - round.arrived
	if index == 0 && b.action == nil {
		b.endRound(roundTripped)
	} else if index == 0 {
		round.runner = parker.Current()
		round.state.Store(roundActing)
	}
	return index
}

func (b *CyclicBarrier) trip(round *barrierRound) {
	defer func() { round.called.wake() }()
	if b.action == nil {
		return
	}
	outcome := int32(roundBroken)
	defer func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.endRound(outcome)
	}()
	b.action()
	outcome = roundTripped
}

// endRound needs mu, and a round in which all have arrived.
func (b *CyclicBarrier) endRound(outcome int32) {
	b.round.state.Store(outcome)
	b.round.called = b.round.waiters.call()
	if outcome == roundTripped || b.round.resetAsked {
		b.round = new(barrierRound)
	}
}

func (b *CyclicBarrier) awaitOthers(round *barrierRound, p *place, limit *waiter.Limit) error {
	err := p.awaitOrElse(b, limit, func() { b.giveUp(round, p) })
	defer p.free()
	if err != nil {
		if b.giveUp(round, p) {
			return err
		}
		// The last party or another breakage came first, and the caller shares that outcome.
		p.Overrule(err)
		p.Patiently(b).Wait()
	}
	if round.state.Load() == roundBroken {
		return ErrBroken
	}
	return nil
}

// giveUp breaks the round and reports true, unless it is too late for that. It is not too late for a party
// that breakUp has left out.
func (b *CyclicBarrier) giveUp(round *barrierRound, p *place) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	state := round.state.Load()
	inTime := state != roundActing && round.waiters.withdraw(p)
	if inTime && state == roundFilling {
		round.breakUp(true)
	}
	return inTime
}

// breakUp needs the barrier's mu, and a round that is filling. At most one party gets an error of its own: the
// caller, if it gave up, or else one whose context has ended.
func (r *barrierRound) breakUp(callerGaveUp bool) {
	r.waiters.ignoreContexts(!callerGaveUp)
	r.state.Store(roundBroken)
	r.waiters.open()
}

// refuseWaitForSelf comes before a wait for the end of a function that runner is running.
func refuseWaitForSelf(runner *parker.Thread, function string) {
	if runner != nil && runner == parker.Current() {
		panic(invalid("%s would wait for its own end: remove the inner call", function))
	}
}
