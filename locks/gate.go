package locks

import (
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/waiter"
)

// A gate is the lock behind Mutex and RWMutex. Unlike a waitQueue it says in its state word whether
// anyone has to be woken, so a release is finished with the lock the moment that it frees it.
//
// Every change to the line is made under mu and ends with advance, which in one step looks at the holders
// and either calls a waiter or sets mustWake. A release comes before that step, or sees mustWake and
// advances too. So while anyone waits, the lock is held or a waiter has been called, and each of those
// advances later.
type gate struct {
	// state        meaning
	// writer       it is held exclusively
	// n*oneReader  it has n readers
	// mustWake     some wait and none has been called, so the last holder's release has to advance
	// writerWaits  new readers give way
	// inOrder      it is fair and some wait: newcomers give way, except for the Try forms
	// promised     the first waiter is starving, and gets it next: new writers give way, Try forms too
	state atomic.Int64
	edges readEdges
	fair  bool

	mu      spin.Mutex
	waiters line
	writers int32 // in the line
	called  int32 // in the line, and woken to try

	// ahead is a waiter that has been called without joining the line, which stays empty meanwhile. Whoever
	// clears it decides: the waiter, once it has the lock, or else lineUp. See Mutex.signal.
	ahead atomic.Pointer[place]
}

const (
	writer = 1 << iota
	mustWake
	writerWaits
	inOrder
	promised
	oneReader

	gateFlags  = mustWake | writerWaits | inOrder | promised
	anyHolder  = ^gateFlags
	starvation = time.Millisecond // the wait after which a waiter that loses again is promised the lock
)

// A claim is a waiter's entry in a gate.
type claim struct {
	hold             int64 // writer or oneReader
	barsReaders      bool  // it counts in writers, as no waiter of a condition needs to
	called, starving bool
	since            time.Duration // zero for one that a signal moved here, until it first loses
}

var epoch = time.Now()

func clock() time.Duration { return time.Since(epoch) }

// conflicts returns the bits of the holders that exclude hold.
func conflicts(hold int64) int64 {
	if hold == writer {
		return anyHolder
	}
	return writer
}

// givesWay returns the flags that stop a newcomer's Try form.
func givesWay(hold int64) int64 {
	if hold == writer {
		return promised
	}
	return writerWaits
}

// take adds hold to the state, unless it has a conflict or one of flags.
func (g *gate) take(hold, flags int64) bool {
	if raceEnabled && hold == oneReader {
		g.edges.beforeReadAcquire()
		defer g.edges.afterReadAcquire()
	} else if raceEnabled {
		defer g.edges.afterWriteAcquire()
	}
	for refused := conflicts(hold) | flags; ; {
		state := g.state.Load()
		if state&refused != 0 {
			return false
		}
		if g.state.CompareAndSwap(state, state+hold) {
			return true
		}
		spin.AfterLostRace()
	}
}

// acquire is every blocking form.
func (g *gate) acquire(hold int64, blocker any, limit *waiter.Limit) error {
	return keepUnlessCanceled(g.obtain(hold, blocker, limit), limit, func() { g.release(hold) })
}

func (g *gate) obtain(hold int64, blocker any, limit *waiter.Limit) error {
	flags := givesWay(hold) | inOrder
	if err := limit.Admit(); err != nil || g.take(hold, flags) {
		return err
	}
	left, err := limit.Left()
	if err != nil || g.state.Load()&inOrder == 0 && spin.Outwait(thread.Current() != nil, left, func() bool { return g.take(hold, flags) }) {
		return err
	}
	p := newPlace()
	defer p.free()
	p.claim = claim{hold: hold, barsReaders: hold == writer, since: clock()}
	g.mu.Lock()
	g.join(p)
	g.advance(0)
	return g.await(p, blocker, limit)
}

func (g *gate) await(p *place, blocker any, limit *waiter.Limit) error {
	for {
		if err := p.awaitOrElse(blocker, limit, func() { g.giveUp(p, blocker) }); err != nil {
			g.giveUp(p, blocker)
			return err
		}
		if limit.IsCanceled() {
			g.decline(p)
			return limit.Err()
		}
		if g.answer(p) {
			return nil
		}
	}
}

// answer is the try of a waiter that has been called. One that loses keeps its place.
func (g *gate) answer(p *place) (acquired bool) {
	hold := p.claim.hold
	acquired = g.take(hold, 0) || spin.Outwait(p.Thread() != nil, 0, func() bool { return g.take(hold, 0) })
	var now time.Duration
	if !acquired {
		now = clock()
	} else if g.clearAhead(p) {
		return true
	}
	g.mu.Lock()
	g.lineUp()
	g.called--
	p.claim.called = false
	switch {
	case acquired:
		g.leave(p)
		// On one P the next could not even lose until the holder was preempted.
		if next := g.waiters.first; p.claim.starving && next != nil && next.claim.since != 0 {
			next.claim.starving = clock()-next.claim.since >= starvation
		}
	case p.claim.since == 0:
		p.claim.since = now
	default:
		p.claim.starving = now-p.claim.since >= starvation
	}
	g.advance(0)
	return acquired
}

// giveUp ends a wait that has not been woken.
func (g *gate) giveUp(p *place, blocker any) {
	if called := g.decline(p); called {
		p.Patiently(blocker).Wait()
	}
}

// decline passes on a call that p will not answer, and lets in whoever only p was holding up.
func (g *gate) decline(p *place) (called bool) {
	g.mu.Lock()
	if called = p.claim.called; called {
		g.called--
	}
	g.leave(p)
	g.advance(0)
	return called
}

func (g *gate) clearAhead(p *place) bool {
	return g.ahead.Load() == p && g.ahead.CompareAndSwap(p, nil)
}

// lineUp makes a waiter that is ahead an ordinary called one. That changes no flag.
func (g *gate) lineUp() {
	if p := g.ahead.Load(); p != nil && g.clearAhead(p) {
		g.waiters.pushBack(p)
		p.claim.called = true
		g.called++
	}
}

func (g *gate) join(p *place) {
	g.lineUp()
	g.waiters.pushBack(p)
	if p.claim.barsReaders {
		g.writers++
	}
}

func (g *gate) leave(p *place) {
	g.waiters.remove(p)
	if p.claim.barsReaders {
		g.writers--
	}
}

// release gives up hold, or panics if the state has none.
func (g *gate) release(hold int64) {
	for !g.releaseQuietly(hold) && !g.releaseToWaiters(hold) {
		continue // those who had to be woken have given up
	}
}

// releaseQuietly reports false, with nothing done, if the release would have to wake a waiter.
func (g *gate) releaseQuietly(hold int64) bool {
	if raceEnabled && hold == oneReader {
		g.edges.beforeReadRelease()
		defer g.edges.afterReadRelease()
	}
	for {
		switch state := g.state.Load(); {
		case !includes(state, hold):
			panic(ErrNotHeld)
		case state&mustWake != 0 && state&anyHolder == hold:
			return false
		case g.state.CompareAndSwap(state, state-hold):
			return true
		}
	}
}

// releaseToWaiters frees the lock under mu, which is safe only if someone waits: that user cannot
// leave without mu, so nobody can have reused the lock's memory before it is unlocked.
func (g *gate) releaseToWaiters(hold int64) bool {
	g.mu.Lock()
	if g.waiters.first == nil {
		g.mu.Unlock()
		return false
	}
	if !g.advance(hold) {
		g.mu.Unlock()
		panic(ErrNotHeld)
	}
	return true
}

func includes(state, hold int64) bool {
	if hold == writer {
		return state&writer != 0
	}
	return state >= oneReader
}

// advance takes released, which may be 0, from the state, and brings the flags into line with the waiters.
// It calls the first if that could have the lock, and unlocks mu. If the state has no such hold, it does
// none of that and reports false.
func (g *gate) advance(released int64) bool {
	first := g.waiters.first
	var flags int64
	if first != nil {
		flags = flagIf(g.fair, inOrder) | flagIf(first.claim.starving, promised) | flagIf(g.writers > 0, writerWaits)
	}
	uncalled := first != nil && g.called == 0
	for {
		state := g.state.Load()
		if released != 0 && !includes(state, released) {
			return false
		}
		holders := state&anyHolder - released
		calls := uncalled && holders&conflicts(first.claim.hold) == 0
		next := holders | flags | flagIf(uncalled && !calls, mustWake)
		if next != state && !g.state.CompareAndSwap(state, next) {
			continue
		}
		var called roll
		if calls {
			called = g.call(first)
		}
		g.mu.Unlock()
		called.wake()
		return true
	}
}

// call calls p, and with a reader the readers right behind it.
func (g *gate) call(p *place) (called roll) {
	for ; ; p = p.next {
		p.claim.called = true
		g.called++
		called.add(p)
		if p.claim.hold == writer || p.next == nil || p.next.claim.hold == writer {
			return called
		}
	}
}

func flagIf(set bool, flag int64) int64 {
	if set {
		return flag
	}
	return 0
}

// QueueLength returns how many threads and goroutines are waiting. It is for monitoring and tests.
func (g *gate) QueueLength() int {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.lineUp()
	return g.waiters.length
}

// QueuedThreads returns the bound threads that are waiting, longest first. Like QueueLength, it is
// for monitoring and tests.
func (g *gate) QueuedThreads() []*parker.Thread {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.waiters.threads()
}
