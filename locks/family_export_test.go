package locks

import "github.com/go-parker/parker/internal/testkit"

// These reach phases and versions that would take billions of calls.

func (p *Phaser) SetPhase(phase int) { p.phase = phase }

func (l *StampedLock) SkipWriters(n int64) { l.state.Add(n * 2 * stampWriting) }

// StampReaders is how many readers the state of a StampedLock can count.
const StampReaders = stampReaders

// AddReaderLate is the second step of a reader that saw the state with this many more readers.
func (l *StampedLock) AddReaderLate(sinceLeft int64) bool {
	return l.addReader(l.state.Load() + sinceLeft)
}

// AwaitNewWait returns once a wait other than old is the newest to have begun in this round, by a
// newcomer during the action too. old is nil, or an earlier result.
func (b *CyclicBarrier) AwaitNewWait(old any) any {
	round := b.lockRound()
	b.mu.Unlock()
	var newest *stacked
	testkit.WaitFor("a new wait at the barrier", func() bool {
		newest = round.waiters.top.Load()
		return newest != nil && newest != old
	})
	return newest
}
