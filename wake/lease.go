//go:build cgo

package wake

import "context"

const (
	oneGeneration  = 1 << indexBits
	statusMask     = oneGeneration - 1
	lastGeneration = ^uint64(statusMask)
)

// An owner is the Event or Completion that has a slot.
type owner interface {
	// collect takes what C has left in the slot, if anything. The slot may be another's by now.
	collect()
}

// A lease is one use of a slot.
type lease struct {
	*slot
	name  uint64 // the generation and the index: the token before it is scrambled
	owner owner
}

func (l *lease) token() uint64      { return l.name * scramble }
func (l *lease) index() uint32      { return uint32(l.name & statusMask) }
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
	return state & statusMask &^ armed
}

// begin gives l a slot with the status.
func (l *lease) begin(o owner, status uint64) error {
	index, err := takeSlot()
	if err != nil {
		return err
	}
	c := chunks[index/chunkSlots].Load()
	l.slot, l.owner = c.slot(index), o
	l.name = l.state.Load() + oneGeneration + uint64(index)
	c.leases[index%chunkSlots].Store(l)
	l.state.Store(l.generation() | status)
	return nil
}

// end frees the slot, and returns its last status. The owner calls it once.
func (l *lease) end() (status uint64) {
	state, index := l.state.Swap(l.generation()|free), l.index()
	chunks[index/chunkSlots].Load().leases[index%chunkSlots].Store(nil)
	returnSlot(index, l.generation() == lastGeneration)
	if state&armed != 0 {
		dismissDispatcher()
	}
	return state & statusMask &^ armed
}

// arm has the dispatcher collect whatever C leaves from now on. What C left earlier, the caller must
// collect afterwards. The owner's lock keeps end away.
func (l *lease) arm() {
	if l.state.Load()&armed == 0 {
		engageDispatcher()
		l.state.Or(armed)
	}
}
