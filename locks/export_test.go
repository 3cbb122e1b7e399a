package locks

import "github.com/go-parker/parker/internal/thread"

// These reach counts that would take billions of calls.

const MaxHolds = maxHolds

func (l *ReentrantLock) SetHolds(n int64) { l.reentries = n - 1 }

func (l *ReentrantRWLock) AddHolds(writes, reads int64) {
	l.state.Add(writes*oneWrite + reads)
	thread.Current().ReadHolds().Add(&l.entry, (*heldRWLock)(l), int(reads))
}

// Called counts the waiters that have been woken and have not yet tried.
func (g *gate) Called() int {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.lineUp()
	return int(g.called)
}

// FirstHasLost reports whether the first waiter, which a signal moved here, has tried in vain.
func (g *gate) FirstHasLost() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.waiters.first != nil && g.waiters.first.claim.since != 0
}

func (g *gate) Starving() bool { return g.state.Load()&promised != 0 }

// Stacked counts those who wait for the result.
func (f *Future[T]) Stacked() int { return f.waiters.length() }

// Stacked counts those who wait for the attempt that is running.
func (o *Once) Stacked() int { return o.state.Load().waiters.length() }

// ClaimAsUntried resumes a caller that was descheduled just after it found the Once untried.
func (o *Once) ClaimAsUntried() bool { return o.claim(nil) != nil }

// FirstSleeps reports whether the longest waiter has made its try.
func (q *waitQueue) FirstSleeps() bool {
	first := q.first.Load() // nil for a moment after QueueLength has counted it
	return first != nil && first.status.Load() == sleeping
}
