package locks

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A newcomer has swapped the tail and is descheduled before it links itself, while those ahead leave.
func TestUnlinkBeforeTheSuccessorHasLinkedItself(t *testing.T) {
	var q waitQueue
	first, second, late, last := newNode(false), newNode(false), newNode(false), newNode(false)
	q.enqueue(first)
	q.enqueue(second)
	late.prev.Store(second)
	q.tail.Store(late)
	q.enqueue(last)

	q.leave(second, false)
	assert.EqualValues(t, awake, late.status.Load(), "only the first passes a wake-up on")
	q.leave(first, false)
	second.next.Store(late)

	assert.Same(t, late, q.first.Load())
	assert.EqualValues(t, notified, late.status.Load())
	assert.Equal(t, []*node{last, late}, slices.Collect(q.newestFirst()))

	q.leave(last, false)
	assert.Nil(t, late.next.Load())
	q.leave(late, true)
	assert.Nil(t, q.first.Load())
	assert.False(t, q.hasWaiters())
}

// A releaser has read the first node, which then acquires and leaves before the notice lands.
func TestNoticeToAWaiterThatHasLeftReachesTheNext(t *testing.T) {
	var q waitQueue
	first, second := newNode(false), newNode(false)
	q.enqueue(first)
	q.enqueue(second)
	q.leave(first, true)
	assert.EqualValues(t, awake, second.status.Load())
	q.notify(first)
	assert.EqualValues(t, notified, second.status.Load())
}

// The last node has swapped the tail back, and a newcomer links itself before that node clears the link.
func TestLeavingTailKeepsANewcomersLink(t *testing.T) {
	var q waitQueue
	leaving, newcomer := newNode(false), newNode(false)
	q.enqueue(leaving)
	q.first.Store(newcomer)
	q.unlink(leaving)
	assert.Same(t, newcomer, q.first.Load())
}
