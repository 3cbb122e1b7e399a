package locks

import (
	"math"
	"strconv"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// maxHolds limits the holds of a ReentrantLock, and the write and the total read holds of a
// ReentrantRWLock.
const maxHolds = math.MaxInt32

// mustBeBound returns the caller, as the owner of a lock.
func mustBeBound() *thread.Record {
	self := thread.Current()
	if self == nil {
		panic(parker.ErrNotBound)
	}
	return self
}

func callerIs(id uint64) bool {
	self := thread.Current()
	return self != nil && self.ID() == id
}

// The twins of the locks that have an owner, as a thread dump sees them.
type (
	heldLock   ReentrantLock
	heldRWLock ReentrantRWLock
)

func (l *heldLock) Object() any     { return (*ReentrantLock)(l) }
func (l *heldLock) Owner() uint64   { return (*ReentrantLock)(l).owner() }
func (l *heldRWLock) Object() any   { return (*ReentrantRWLock)(l) }
func (l *heldRWLock) Owner() uint64 { return l.writer.Load() }

func describeThread(id uint64) string {
	for _, t := range parker.Threads() {
		if t.ID() == id {
			return t.String()
		}
	}
	return "#" + strconv.FormatUint(id, 10) + ", which has terminated"
}
