//go:build !race

package locks

// See stamped_race.go.

func (l *StampedLock) countReaders(state, change int64) bool {
	return l.state.CompareAndSwap(state, state+change)
}

func (l *StampedLock) followReaders() {}
