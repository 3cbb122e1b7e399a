package locks

import (
	"math"
	"slices"
	"strconv"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// maxHolds limits the holds of a ReentrantLock, and the write and the total read holds of a
// ReentrantRWLock.
const maxHolds = math.MaxInt32

func init() { thread.OwnerOf = ownerOf }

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
	return self != nil && self.ID == id
}

func ownerOf(blocker any, waiting *thread.Record) (any, uint64) {
	switch lock := blocker.(type) {
	case *ReentrantLock:
		if lock != nil {
			return lock, lock.owner()
		}
	case *ReentrantRWLock:
		if lock != nil {
			return lock, lock.writer.Load()
		}
	case *Condition:
		// A signalled thread keeps the condition as its blocker, though it now waits for the lock.
		if lock != nil && waiting != nil && lock.lock != nil &&
			slices.Contains(lock.lock.queue().QueuedThreads(), waiting.Public.(*parker.Thread)) {
			return ownerOf(lock.lock, nil)
		}
	}
	return nil, 0
}

func describeThread(id uint64) string {
	for _, t := range parker.Threads() {
		if t.ID() == id {
			return t.String()
		}
	}
	return "#" + strconv.FormatUint(id, 10) + ", which has terminated"
}
