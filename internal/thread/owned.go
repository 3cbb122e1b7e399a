package thread

import (
	"sync"
	"sync/atomic"
)

// Ownable is the part of a lock that lets a thread list it.
type Ownable struct {
	lock  any // the lock that contains this; set once, before any thread lists it
	index int // in its owner's list; guarded by the lock
}

// OwnerOf returns the lock behind a blocker and the ID of its owner, or 0 if it is free or not a lock
// with an owner. Behind a condition is the lock that the given waiter is queued to take back.
// Package locks replaces it; it never calls or reads a value of any other package.
var OwnerOf = func(_ any, _ *Record) (lock any, owner uint64) { return nil, 0 }

// OwnedLocks lists the locks that a thread owns. Entries past count are stale and are left in place,
// so that taking the same lock again writes nothing that another thread can read.
type OwnedLocks struct {
	count   int
	entries []atomic.Pointer[Ownable]
	growing sync.Mutex // guards the slice header against Record.OwnedLocks
	inline  [4]atomic.Pointer[Ownable]
}

// Add is called by the thread when it has taken lock, which contains l.
func (o *OwnedLocks) Add(l *Ownable, lock any) {
	if !o.AddAgain(l) {
		o.store(l, lock)
	}
}

// AddAgain is the part of Add that inlines. It succeeds if l is the stale entry that comes next.
func (o *OwnedLocks) AddAgain(l *Ownable) bool {
	if uint(o.count) >= uint(len(o.entries)) || o.entries[o.count].Load() != l || l.lock == nil {
		return false
	}
	l.index = o.count
	o.count++
	return true
}

func (o *OwnedLocks) store(l *Ownable, lock any) {
	if l.lock == nil {
		l.lock = lock
	}
	l.index = o.count
	o.count++
	if l.index >= len(o.entries) {
		grown := o.inline[:]
		if l.index > 0 {
			grown = make([]atomic.Pointer[Ownable], 2*l.index)
		}
		for i := range o.entries {
			grown[i].Store(o.entries[i].Load())
		}
		o.growing.Lock()
		o.entries = grown
		o.growing.Unlock()
		if l.index == len(o.inline) {
			forget(o.inline[:])
		}
	}
	o.entries[l.index].Store(l)
}

// Remove is called by the thread just before it gives up l.
func (o *OwnedLocks) Remove(l *Ownable) {
	o.count--
	if l.index != o.count {
		o.swapWithLast(l)
	}
}

func (o *OwnedLocks) swapWithLast(l *Ownable) {
	last := o.entries[o.count].Load()
	last.index = l.index
	o.entries[l.index].Store(last)
}

// Trim drops the stale entries, so that an idle thread keeps no lock from the garbage collector.
func (o *OwnedLocks) Trim() { forget(o.entries[o.count:]) }

func forget(entries []atomic.Pointer[Ownable]) {
	for i := 0; i < len(entries) && entries[i].Load() != nil; i++ {
		entries[i].Store(nil)
	}
}

// OwnedLocks returns the locks that r owns. Any goroutine may call it.
func (r *Record) OwnedLocks() []any {
	r.Owned.growing.Lock()
	defer r.Owned.growing.Unlock()
	var locks []any
	seen := map[*Ownable]bool{}
	for i := range r.Owned.entries {
		if l := r.Owned.entries[i].Load(); l != nil && !seen[l] {
			seen[l] = true
			if lock, owner := OwnerOf(l.lock, nil); owner == r.ID {
				locks = append(locks, lock)
			}
		}
	}
	return locks
}

// ReadHolds counts a thread's holds on each read lock. Only that thread uses it.
type ReadHolds struct {
	first      *Ownable // most threads read one lock at a time, and need no map
	firstCount int
	others     map[*Ownable]int
}

// Count returns the holds on l.
func (h *ReadHolds) Count(l *Ownable) int {
	if h.first == l {
		return h.firstCount
	}
	return h.others[l]
}

// Add changes the holds on l by delta.
func (h *ReadHolds) Add(l *Ownable, delta int) {
	if h.first == l || h.first == nil && h.others[l] == 0 {
		h.first = l
		if h.firstCount += delta; h.firstCount == 0 {
			h.first = nil
		}
		return
	}
	if h.others == nil {
		h.others = map[*Ownable]int{}
	}
	if h.others[l] += delta; h.others[l] == 0 {
		delete(h.others, l)
	}
}
