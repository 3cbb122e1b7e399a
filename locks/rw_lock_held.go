package locks

import (
	"slices"

	"github.com/go-parker/parker/internal/thread"
)

// What the deadlock search needs to see through read holds.
var _ thread.Shared = (*heldRWLock)(nil)

func (l *heldRWLock) Queue() (queue []thread.Queued) {
	for n := range l.newestFirst() {
		if t := n.Thread(); t != nil {
			queue = append(queue, thread.Queued{ID: t.ID(), Reads: n.shared})
		}
	}
	slices.Reverse(queue)
	return queue
}

func (l *heldRWLock) IsLetGoFor(blocker any) bool {
	c, _ := blocker.(*Condition)
	return c != nil && c.lock == (*ReentrantRWLock)(l)
}
