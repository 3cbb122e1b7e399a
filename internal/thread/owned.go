package thread

import (
	"sync"
	"sync/atomic"
)

// Ownable is the part of a lock that lets a thread list it.
type Ownable struct {
	lock  Held // the lock that contains this; set once, before any thread lists it
	index int  // in its owner's list; guarded by the lock
}

// OwnedLocks lists the locks that a thread owns. Entries past count are stale and are left in place,
// so that taking the same lock again writes nothing that another thread can read.
type OwnedLocks struct {
	count   int
	entries []atomic.Pointer[Ownable]
	growing sync.Mutex // guards the slice header against Record.OwnedLocks
	inline  [4]atomic.Pointer[Ownable]
}

// Add is called by the thread when it has taken lock, which contains l.
func (o *OwnedLocks) Add(l *Ownable, lock Held) {
	if !o.AddAgain(l) {
		o.store(l, lock)
	}
}

// AddAgain is the part of Add that inlines. It succeeds if l is the stale entry that comes next.
func (o *OwnedLocks) AddAgain(l *Ownable) bool {
	if next, entries := o.count, o.entries; uint(next) < uint(len(entries)) {
		if entries[next].Load() == l && l.lock != nil {
			l.index, o.count = next, next+1
			return true
		}
	}
	return false
}

func (o *OwnedLocks) store(l *Ownable, lock Held) {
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

func (o *OwnedLocks) trim() { forget(o.entries[o.count:]) }

func forget(entries []atomic.Pointer[Ownable]) {
	for i := 0; i < len(entries) && entries[i].Load() != nil; i++ {
		entries[i].Store(nil)
	}
}

// OwnedLocks returns the locks that r owns. Any goroutine may call it.
func (r *Record) OwnedLocks() []any {
	r.owned.growing.Lock()
	defer r.owned.growing.Unlock()
	var locks []any
	seen := map[*Ownable]bool{}
	for i := range r.owned.entries {
		if l := r.owned.entries[i].Load(); l != nil && !seen[l] {
			seen[l] = true
			if l.lock.Owner() == r.ID() {
				locks = append(locks, l.lock.Object())
			}
		}
	}
	return locks
}
