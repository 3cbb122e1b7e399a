package locks

// These reach phases and versions that would take billions of calls.

func (p *Phaser) SetPhase(phase int) { p.phase = phase }

func (l *StampedLock) SkipWriters(n int64) { l.state.Add(n * 2 * stampWriting) }

// StampReaders is how many readers the state of a StampedLock can count.
const StampReaders = stampReaders

// AddReaderLate is the second step of a reader that saw the state with this many more readers.
func (l *StampedLock) AddReaderLate(sinceLeft int64) bool {
	return l.addReader(l.state.Load() + sinceLeft)
}

// InLine counts those who wait for the end of this round, newcomers during the action too.
func (b *CyclicBarrier) InLine() int {
	round := b.lockRound()
	defer b.mu.Unlock()
	return round.waiters.length()
}
