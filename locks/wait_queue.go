package locks

import (
	"iter"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/waiter"
)

// waitQueue is the queued synchronizer of Java's locks: a state word that its user gives a
// meaning, and a FIFO queue of those who wait for it.
//
// No wake-up is lost because of two rules, on sequentially consistent words.
//   - A waiter marks itself awake, tries, and sleeps only if its mark is still awake. A releaser
//     changes the state and then marks the first waiter notified. So the try sees the release, or
//     the waiter sees the mark, or the releaser sees a sleeper and wakes it.
//   - A first waiter that leaves with a notice it may not have used hands it to the next.
type waitQueue struct {
	state atomic.Int64

	// Nodes are appended by compare-and-swap on tail. A node's prev is right from then on, while the
	// link to it (first, or the next of its prev) is stored just afterwards, and is nil until then.
	first, tail atomic.Pointer[node]

	// Each node unlinks itself, one at a time. That makes leaving constant work, so many short
	// timeouts can neither pile up nor keep undoing each other's clean-up.
	unlinking spin.Mutex
}

type node struct {
	waiter.Waiter
	prev, next atomic.Pointer[node]
	shared     bool
	inTime     atomic.Bool // of a latch: the last count-down began before its context ended
	needs      int64       // if shared: a state below this is no use to it

	// status    set by        meaning
	// awake     the waiter    it is going to try
	// sleeping  the waiter    its try failed; it is parked or about to be
	// notified  anyone else   the state may have changed since it last tried
	status atomic.Uint32
}

const (
	awake = iota
	sleeping
	notified
)

func newNode(shared bool) *node {
	n := &node{shared: shared}
	n.Init()
	return n
}

// An acquirer is one way of taking the state. overtaking is true when others are queued ahead.
type acquirer interface {
	tryAcquire(amount int64, overtaking bool) bool
}

type request struct {
	acquirer
	amount  int64
	shared  bool
	counted bool // the state counts what is free, and amount is taken from it
	spins   bool // it tries for a moment longer before it sleeps
	fair    bool // so a newcomer has nothing to spin for while others wait
	blocker any
	held    thread.Held // or nil
}

// acquire is every blocking form of every acquire.
func (q *waitQueue) acquire(r request, limit *waiter.Limit) error {
	if err := limit.Admit(); err != nil {
		return err
	}
	if r.tryAcquire(r.amount, q.hasWaiters()) {
		return nil
	}
	left, err := limit.Left()
	if err != nil || (!r.fair || !q.hasWaiters()) && q.spin(r, left, q.hasWaiters) {
		return err
	}
	return q.await(q.join(r, limit), r, limit)
}

func (q *waitQueue) join(r request, limit *waiter.Limit) *node {
	n := newNode(r.shared)
	n.Watch(limit.Done())
	if n.needs = math.MinInt64; r.counted {
		n.needs = r.amount
	}
	q.enqueue(n)
	return n
}

func (q *waitQueue) spin(r request, left time.Duration, overtaking func() bool) bool {
	return r.spins && spin.Outwait(thread.Current() != nil, left, func() bool { return r.tryAcquire(r.amount, overtaking()) })
}

func (q *waitQueue) enqueue(n *node) {
	for {
		last := q.tail.Load()
		n.prev.Store(last)
		if q.tail.CompareAndSwap(last, n) {
			q.linkAfter(last).Store(n)
			return
		}
	}
}

func (q *waitQueue) linkAfter(n *node) *atomic.Pointer[node] {
	if n == nil {
		return &q.first
	}
	return &n.next
}

// await waits in the queue. The node leaves however that ends, a hook's panic or Goexit included.
func (q *waitQueue) await(n *node, r request, limit *waiter.Limit) error {
	acquired := false
	n.WaitsFor(r.held)
	defer func() {
		q.leave(n, acquired)
		n.Finish()
	}()
	for woken := false; ; woken = true {
		if n.status.Load() != awake {
			n.status.Store(awake)
		}
		// A waiter that went straight back to sleep would make every release pay for a wake-up.
		if acquired = q.first.Load() == n && !limit.IsCanceled() && (r.tryAcquire(r.amount, false) || woken && q.spin(r, 0, never)); acquired {
			return nil
		}
		if n.status.CompareAndSwap(awake, sleeping) {
			if err := n.Sleep(r.blocker, limit); err != nil {
				return err
			}
		}
	}
}

// leave unlinks n and passes the wake-up on to whoever may now proceed with no further release.
func (q *waitQueue) leave(n *node, acquired bool) {
	if wasFirst := q.unlink(n); !wasFirst {
		return
	}
	// One that gave up may have been notified in vain, or held up others who need less. A notice to
	// one that acquired came from a release that its try may not have seen.
	if !acquired || n.status.Load() == notified {
		q.wakeFirst()
	} else if next := q.first.Load(); n.shared && next != nil && next.shared && q.state.Load() >= next.needs {
		q.wakeFirst()
	}
}

func (q *waitQueue) unlink(n *node) (wasFirst bool) {
	q.unlinking.Lock()
	prev := n.prev.Load()
	if q.tail.Load() == n && q.tail.CompareAndSwap(n, prev) {
		q.linkAfter(prev).CompareAndSwap(n, nil) // fails if a newcomer has linked itself there
	} else {
		next := q.successor(n)
		next.prev.Store(prev)
		q.linkAfter(prev).Store(next)
	}
	q.unlinking.Unlock()
	return prev == nil
}

// successor finds the node after n, which is not the tail, even if that node has not linked itself.
func (q *waitQueue) successor(n *node) *node {
	next := n.next.Load()
	if next == nil {
		for next = q.tail.Load(); next.prev.Load() != n; {
			next = next.prev.Load()
		}
	}
	return next
}

// wakeFirst follows every release. A first waiter that is asleep or notified will try again or pass
// the notice on. One that is awake may be leaving without seeing it, so then the next gets one too.
func (q *waitQueue) wakeFirst() { q.notify(q.first.Load()) }

// notify is given a node that was first after the state changed, and may have left since.
func (q *waitQueue) notify(n *node) {
	for n != nil && n.status.Load() != notified {
		if n.status.Swap(notified) == sleeping {
			n.Wake()
			return
		}
		wasAwake := n
		if n = q.first.Load(); n == wasAwake {
			return
		}
	}
}

func (q *waitQueue) hasWaiters() bool { return q.tail.Load() != nil }

// newestFirst needs no lock: a node that has left keeps its prev, which is always an older node.
func (q *waitQueue) newestFirst() iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for n := q.tail.Load(); n != nil && yield(n); {
			n = n.prev.Load()
		}
	}
}

// QueueLength returns how many threads and goroutines are waiting. It is for monitoring and tests:
// it walks the queue, which may change meanwhile.
func (q *waitQueue) QueueLength() int {
	length := 0
	for range q.newestFirst() {
		length++
	}
	return length
}

// QueuedThreads returns the bound threads that are waiting, longest first. Like QueueLength, it is
// for monitoring and tests.
func (q *waitQueue) QueuedThreads() []*parker.Thread {
	var threads []*parker.Thread
	for n := range q.newestFirst() {
		if t := n.Thread(); t != nil {
			threads = append(threads, (*parker.Thread)(t))
		}
	}
	slices.Reverse(threads)
	return threads
}
