package thread

import (
	"sync"
	"sync/atomic"
)

// ReadHolds counts a thread's holds on each read lock. Only that thread changes it.
type ReadHolds struct {
	// Most threads read one lock at a time, and need no map. With a count of zero, first is stale and
	// is left in place, so that reading the same lock again changes only the count.
	first      atomic.Pointer[Ownable]
	firstCount atomic.Int64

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
	if h.first.Load() == l {
		return int(h.firstCount.Load())
	}
	return h.others[l].count
}

// Add changes the holds on lock, which contains l, by delta.
func (h *ReadHolds) Add(l *Ownable, lock Held, delta int) {
	if h.first.Load() == l {
		h.firstCount.Add(int64(delta))
		return
	}
	h.addOther(l, lock, delta)
}

func (h *ReadHolds) addOther(l *Ownable, lock Held, delta int) {
	h.changing.Lock()
	defer h.changing.Unlock()
	switch count := h.others[l].count; {
	case count == 0 && h.firstCount.Load() == 0:
		h.first.Store(l)
		h.lock = lock
		h.firstCount.Store(int64(delta))
	case count+delta == 0:
		delete(h.others, l)
	case h.others == nil:
		h.others = map[*Ownable]readHold{l: {lock, delta}}
	default:
		h.others[l] = readHold{lock, count + delta}
	}
}

func (h *ReadHolds) trim() {
	if h.lock != nil && h.firstCount.Load() == 0 {
		h.changing.Lock()
		defer h.changing.Unlock()
		h.first.Store(nil)
		h.lock = nil
	}
}

// ReadLocks returns how many holds r has on each read lock. Any goroutine may call it.
func (r *Record) ReadLocks() map[Held]int {
	h := &r.readHolds
	h.changing.Lock()
	defer h.changing.Unlock()
	holds := map[Held]int{}
	if count := h.firstCount.Load(); count > 0 {
		holds[h.lock] = int(count)
	}
	for _, other := range h.others {
		holds[other.lock] = other.count
	}
	return holds
}
