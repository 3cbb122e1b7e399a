package locks

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/waiter"
)

// A gate is the lock behind Mutex and RWMutex. Unlike a waitQueue it says in its state word whether
// anyone has to be woken, so a release is finished with the lock the moment that it frees it.
//
// Every change to the line is made under mu and ends with advance, which publishes the flags and then
// looks at the holders. A release either comes before that look, or sees mustWake and advances too. So
// while anyone waits, the lock is held or a waiter has been called, and each of those advances later.
type gate struct {
	// state        meaning
	// writer       it is held exclusively
	// n*oneReader  it has n readers
	// mustWake     some wait and none has been called, so the last holder's release has to advance
	// writerWaits  new readers give way
	// inOrder      it is fair and some wait: newcomers give way, except for the Try forms
	// promised     the first waiter is starving, and gets it next: all newcomers give way
	state atomic.Int64
	edges readEdges
	fair  bool

	mu       sync.Mutex
	waiters  line
	writers  int // in the line
	called   int // in the line, and woken to try
	spinning spin.Backoff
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
	return promised | writerWaits
}

// take adds hold to the state, unless it has a conflict or one of flags.
func (g *gate) take(hold, flags int64) bool {
	if raceEnabled && hold == oneReader {
		g.edges.beforeReadAcquire()
		defer g.edges.afterReadAcquire()
	}
	for refused := conflicts(hold) | flags; ; {
		state := g.state.Load()
		if state&refused != 0 {
			return false
		}
		if g.state.CompareAndSwap(state, state+hold) {
			return true
		}
	}
}

// acquire is every blocking form.
func (g *gate) acquire(hold int64, blocker any, limit *waiter.Limit) error {
	flags := givesWay(hold) | inOrder
	if err := limit.Admit(); err != nil || g.take(hold, flags) {
		return err
	}
	left, err := limit.Left()
	if err != nil || !g.fair && g.spinning.Outwait(left, func() bool { return g.take(hold, flags) }) {
		return err
	}
	p := newPlace()
	defer p.free()
	since := clock()
	g.mu.Lock()
	g.join(p, claim{hold: hold, since: since})
	g.advanceAndUnlock()
	return g.await(p, blocker, limit)
}

func (g *gate) await(p *place, blocker any, limit *waiter.Limit) error {
	for {
		if err := p.Await(blocker, limit); err != nil {
			g.giveUp(p, blocker)
			return err
		}
		if g.answer(p) {
			return nil
		}
	}
}

// answer is the try of a waiter that has been called. One that loses keeps its place.
func (g *gate) answer(p *place) (acquired bool) {
	hold := p.claim.hold
	acquired = g.take(hold, 0) || g.spinning.Outwait(0, func() bool { return g.take(hold, 0) })
	var now time.Duration
	if !acquired {
		now = clock()
	}
	g.mu.Lock()
	g.called--
	p.claim.called = false
	switch {
	case acquired:
		g.leave(p)
	case p.claim.since == 0:
		p.claim.since = now
	default:
		p.claim.starving = now-p.claim.since >= starvation
	}
	g.advanceAndUnlock()
	return acquired
}

// giveUp passes on a call that p will not answer, and lets in whoever only p was holding up.
func (g *gate) giveUp(p *place, blocker any) {
	g.mu.Lock()
	called := p.claim.called
	if called {
		g.called--
	}
	g.leave(p)
	g.advanceAndUnlock()
	if called {
		p.awaitOwedWake(blocker)
	}
}

func (g *gate) join(p *place, c claim) {
	p.claim = c
	g.waiters.pushBack(p)
	if c.hold == writer {
		g.writers++
	}
}

func (g *gate) leave(p *place) {
	g.waiters.remove(p)
	if p.claim.hold == writer {
		g.writers--
	}
}

// release gives up hold, or panics if the state has none.
func (g *gate) release(hold int64) {
	for {
		state := g.state.Load()
		switch {
		case !includes(state, hold):
			panic(ErrNotHeld)
		case state&mustWake == 0 || state&anyHolder != hold:
			if g.state.CompareAndSwap(state, state-hold) {
				return
			}
		case g.releaseToWaiters(hold):
			return
		}
	}
}

// releaseToWaiters frees the lock under mu, which is safe only if someone waits: that user cannot
// leave without mu, so nobody can have reused the lock's memory before it is unlocked.
func (g *gate) releaseToWaiters(hold int64) bool {
	g.mu.Lock()
	if g.waiters.first == nil || !g.drop(hold) {
		g.mu.Unlock()
		return false
	}
	g.advanceAndUnlock()
	return true
}

// drop takes hold from the state, if that has it.
func (g *gate) drop(hold int64) bool {
	for state := g.state.Load(); includes(state, hold); state = g.state.Load() {
		if g.state.CompareAndSwap(state, state-hold) {
			return true
		}
	}
	return false
}

func includes(state, hold int64) bool {
	if hold == writer {
		return state&writer != 0
	}
	return state >= oneReader
}

// advanceAndUnlock calls the first waiter if it could have the lock, and with a reader those right behind.
func (g *gate) advanceAndUnlock() {
	var called roll
	state := g.publish()
	if p := g.waiters.first; state&mustWake != 0 && state&conflicts(p.claim.hold) == 0 {
		for more := true; more; p = p.next {
			p.claim.called = true
			g.called++
			called.add(p)
			more = p.claim.hold == oneReader && p.next != nil && p.next.claim.hold == oneReader
		}
		g.publish()
	}
	g.mu.Unlock()
	called.wake()
}

// publish brings the flags into line with the waiters, and returns the state as it was then.
func (g *gate) publish() int64 {
	var flags int64
	if first := g.waiters.first; first != nil {
		flags = flagIf(g.called == 0, mustWake) | flagIf(g.fair, inOrder) | flagIf(first.claim.starving, promised) |
			flagIf(g.writers > 0, writerWaits)
	}
	for {
		state := g.state.Load()
		if next := state&anyHolder | flags; next == state || g.state.CompareAndSwap(state, next) {
			return next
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
	return g.waiters.length
}

// QueuedThreads returns the bound threads that are waiting, longest first. Like QueueLength, it is
// for monitoring and tests.
func (g *gate) QueuedThreads() []*parker.Thread {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.waiters.threads()
}
