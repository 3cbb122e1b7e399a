//go:build cgo

package wake

import (
	"context"
	"math/rand/v2"
)

const (
	oneGeneration  = 1 << indexBits
	statusMask     = oneGeneration - 1
	lastGeneration = ^uint64(statusMask)
)

// An owner is the Event or Completion that has a slot.
type owner interface {
	// collectLocked takes what C has left in the slot, if anything.
	collectLocked()
}

// A lease is one use of a slot. The owner goes on using the slot's lock after the lease has ended.
type lease struct {
	*slot
	name uint64 // the generation and the index: the token before it is scrambled
}

func (l *lease) token() uint64      { return l.name * scramble }
func (l *lease) generation() uint64 { return l.name &^ statusMask }

func (l *lease) mustHaveBegun() {
	if l.slot == nil {
		panic("wake: use of a zero Event or Completion: make it with NewEvent or NewCompletion")
	}
}

func mustHaveContext(ctx context.Context) {
	if ctx == nil {
		panic("wake: the context is nil: pass context.Background()")
	}
}

// status is free if the lease has ended.
func (l *lease) status() uint64 {
	state := l.state.Load()
	if state&^statusMask != l.generation() {
		return free
	}
	return state & statusBits
}

// begin gives l a slot with the status.
func (l *lease) begin(o owner, status uint64) error {
	// Completions that nobody waits for have no dispatcher to free their bytes. To look every time would
	// take the ready set's cache lines from C.
	if rand.Uint32()%16 == 0 {
		collectReady()
	}
	return findSlot(func(s *slot) bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		state := s.state.Load()
		if s.owner != nil || state == lastGeneration {
			return false
		}
		s.state.Store(state + oneGeneration | status)
		*l, s.owner = lease{s, state + oneGeneration | uint64(s.index)}, o
		return true
	})
}

// end frees the slot, and returns its last status. The owner calls it once, with the lock.
func (l *lease) end() (status uint64) {
	l.owner, l.sleeper = nil, nil
	state := l.state.Swap(l.generation() | free)
	if l.generation() == lastGeneration {
		wornOut.Add(1)
	} else if recent.Put(l.slot); !freed.Load() {
		freed.Store(true)
	}
	if state&armed != 0 {
		dismissDispatcher()
	}
	return state & statusBits
}

// arm has the dispatcher collect whatever C leaves from now on. What C left earlier, the caller must
// collect afterwards. The caller holds the lock.
func (l *lease) arm() {
	if l.state.Load()&armed == 0 {
		engageDispatcher()
		l.state.Or(armed)
	}
}
