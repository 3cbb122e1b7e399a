package thread

import "sync/atomic"

// Every OS thread keeps a slot number in a C thread-local. Only a thread that runs one goroutine has
// a number other than SlotNone, and the number is read in one step that cannot be preempted, so a
// plain goroutine never sees another's, however it moves between threads.
const (
	SlotNone   = 0
	SlotUnseen = 1 // attached in C, and not yet looked up
	firstSlot  = 2
)

var (
	table     atomic.Pointer[[]atomic.Pointer[Record]] // by slot; replaced when it grows
	freeSlots []uint32
)

func init() { growTable() }

// Current returns the calling thread's record, or nil on a plain goroutine.
func Current() *Record {
	slot := Slot()
	if slot == SlotUnseen {
		return binding.Adopt()
	}
	return At(slot)
}

// At returns the record in a slot. At(Slot()) is Current in two parts that inline, for fast paths
// that fall back on Current when they get nil.
func At(slot uint32) *Record { return (*table.Load())[slot].Load() }

// Register gives r a slot. The caller serialises all changes to slots.
func Register(r *Record) (slot uint32) {
	if len(freeSlots) == 0 {
		growTable()
	}
	slot = freeSlots[len(freeSlots)-1]
	freeSlots = freeSlots[:len(freeSlots)-1]
	(*table.Load())[slot].Store(r)
	return slot
}

// Unregister frees a slot that no thread holds any more.
func Unregister(slot uint32) {
	Abandon(slot)
	freeSlots = append(freeSlots, slot)
}

// Abandon empties a slot without making it free.
func Abandon(slot uint32) { (*table.Load())[slot].Store(nil) }

func growTable() {
	var old []atomic.Pointer[Record]
	if current := table.Load(); current != nil {
		old = *current
	}
	grown := make([]atomic.Pointer[Record], max(64, 2*len(old)))
	for slot := range old {
		grown[slot].Store(old[slot].Load())
	}
	for slot := max(firstSlot, len(old)); slot < len(grown); slot++ {
		freeSlots = append(freeSlots, uint32(slot))
	}
	table.Store(&grown)
}
