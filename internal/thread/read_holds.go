package thread

import (
	"sync"
)

// ReadHolds counts a thread's holds on each read lock. Only that thread changes it.
type ReadHolds struct {
	// Most threads read one lock at a time, and need no map. With a count of zero, first is stale and
	// is left in place, so that reading the same lock again changes only the count.
	first      *Ownable
	firstCount int // see peekFirstCount

	changing sync.Mutex // guards all but firstCount against Record.ReadLocks
	lock     Held       // of first
	others   map[*Ownable]readHold
}

type readHold struct {
	lock  Held
	count int
}

// Count returns the holds on l.
func (h *ReadHolds) Count(l *Ownable) int {
	if h.first == l {
		return h.firstCount
	}
	return h.others[l].count
}

// Add changes the holds on lock, which contains l, by delta.
func (h *ReadHolds) Add(l *Ownable, lock Held, delta int) {
	if h.first == l {
		h.firstCount += delta
		return
	}
	h.addOther(l, lock, delta)
}

// DropFirst is the part of Count and Add that inlines: it gives up a hold on l if l is first and has one.
func (h *ReadHolds) DropFirst(l *Ownable) bool {
	if h.first != l || h.firstCount == 0 {
		return false
	}
	h.firstCount--
	return true
}

func (h *ReadHolds) addOther(l *Ownable, lock Held, delta int) {
	h.changing.Lock()
	defer h.changing.Unlock()
	switch count := h.others[l].count; {
	case count == 0 && h.firstCount == 0:
		h.first = l
		h.lock = lock
		h.firstCount = delta
	case count+delta == 0:
		delete(h.others, l)
	case h.others == nil:
		h.others = map[*Ownable]readHold{l: {lock, delta}}
	default:
		h.others[l] = readHold{lock, count + delta}
	}
}

func (h *ReadHolds) trim() {
	if h.lock != nil && h.firstCount == 0 {
		h.changing.Lock()
		defer h.changing.Unlock()
		h.first = nil
		h.lock = nil
	}
}

// ReadLocks returns how many holds r has on each read lock. Any goroutine may call it.
func (r *Record) ReadLocks() map[Held]int {
	h := &r.readHolds
	h.changing.Lock()
	defer h.changing.Unlock()
	holds := map[Held]int{}
	if count := h.peekFirstCount(); count > 0 {
		holds[h.lock] = count
	}
	for _, other := range h.others {
		holds[other.lock] = other.count
	}
	return holds
}

// peekFirstCount races with a thread that is running, because an atomic count would double the cost of a
// read lock. Go's memory model gives such a read of one word a value that was written, and a thread that
// is asleep has published its last.
//
//go:norace
//go:noinline
func (h *ReadHolds) peekFirstCount() int { return h.firstCount }
