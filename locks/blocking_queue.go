package locks

import (
	"context"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// A BlockingQueue is a first-in first-out queue, on a [Mutex] and two conditions. Take waits while
// it is empty, and Put while it is full. The zero value is empty, unbounded and barging.
type BlockingQueue[T any] struct {
	mu                Mutex
	notEmpty, notFull Condition
	capacity          int
	items             ring[T]
}

// Unbounded is the capacity of a [BlockingQueue] that is never full.
const Unbounded = -1

// NewBlockingQueue returns an empty queue with room for capacity items, or an [Unbounded] one. Any
// other capacity below 1 panics with [ErrInvalidArgument].
func NewBlockingQueue[T any](capacity int, f Fairness) *BlockingQueue[T] {
	if capacity < 1 && capacity != Unbounded {
		panic(invalid("capacity %d: pass 1 or more or locks.Unbounded, or use a SynchronousQueue", capacity))
	}
	return &BlockingQueue[T]{mu: Mutex{fair: f.isFair()}, capacity: max(capacity, 0)}
}

// Put waits for room, through interrupts, and adds item.
func (q *BlockingQueue[T]) Put(item T) { must(q.put(item, waiter.Forever())) }

// TryPut adds item if there is room.
func (q *BlockingQueue[T]) TryPut(item T) bool {
	q.lock()
	defer q.mu.Unlock()
	if q.isFull() {
		return false
	}
	q.push(item)
	return true
}

// PutContext is Put until ctx is done or the thread is interrupted.
func (q *BlockingQueue[T]) PutContext(ctx context.Context, item T) error {
	return q.put(item, waiter.Context(ctx))
}

// PutTimeout is Put for at most d, or until the thread is interrupted.
func (q *BlockingQueue[T]) PutTimeout(item T, d time.Duration) error {
	return q.put(item, waiter.Timeout(d))
}

// Take waits for an item, through interrupts, and removes the oldest.
func (q *BlockingQueue[T]) Take() T {
	item, err := q.take(waiter.Forever())
	must(err)
	return item
}

// TryTake removes the oldest item if there is one.
func (q *BlockingQueue[T]) TryTake() (item T, ok bool) {
	q.lock()
	defer q.mu.Unlock()
	if q.isEmpty() {
		return item, false
	}
	return q.pop(), true
}

// TakeContext is Take until ctx is done or the thread is interrupted.
func (q *BlockingQueue[T]) TakeContext(ctx context.Context) (T, error) {
	return q.take(waiter.Context(ctx))
}

// TakeTimeout is Take for at most d, or until the thread is interrupted.
func (q *BlockingQueue[T]) TakeTimeout(d time.Duration) (T, error) { return q.take(waiter.Timeout(d)) }

// Peek returns the oldest item, if there is one, and leaves it in the queue.
func (q *BlockingQueue[T]) Peek() (item T, ok bool) {
	q.lock()
	defer q.mu.Unlock()
	if q.isEmpty() {
		return item, false
	}
	return q.items.oldest(), true
}

// Drain removes all items and returns them, oldest first.
func (q *BlockingQueue[T]) Drain() (items []T) {
	q.lock()
	defer q.mu.Unlock()
	for !q.isEmpty() {
		items = append(items, q.pop())
	}
	return items
}

// Len returns the number of items.
func (q *BlockingQueue[T]) Len() int {
	q.lock()
	defer q.mu.Unlock()
	return q.items.length
}

// Cap returns the capacity, or [Unbounded].
func (q *BlockingQueue[T]) Cap() int {
	if q.capacity == 0 {
		return Unbounded
	}
	return q.capacity
}

// QueueLength returns how many threads and goroutines wait for room or for an item. For the items,
// see Len.
func (q *BlockingQueue[T]) QueueLength() int {
	return q.notFull.QueueLength() + q.notEmpty.QueueLength()
}

// lock has no limit, because the mutex is never held while anyone waits.
func (q *BlockingQueue[T]) lock() {
	q.mu.Lock()
	if q.notEmpty.lock == nil {
		q.notEmpty.lock, q.notFull.lock = &q.mu, &q.mu
	}
}

func (q *BlockingQueue[T]) isEmpty() bool { return q.items.length == 0 }
func (q *BlockingQueue[T]) isFull() bool  { return q.capacity > 0 && q.items.length == q.capacity }

func (q *BlockingQueue[T]) push(item T) {
	q.items.push(item)
	q.notEmpty.Signal()
}

func (q *BlockingQueue[T]) pop() T {
	q.notFull.Signal()
	return q.items.pop()
}

func (q *BlockingQueue[T]) put(item T, limit *waiter.Limit) error {
	if err := limit.Admit(); err != nil {
		return err
	}
	q.lock()
	defer q.mu.Unlock()
	for q.isFull() {
		if err := q.notFull.await(limit); err != nil {
			return err
		}
	}
	q.push(item)
	return nil
}

func (q *BlockingQueue[T]) take(limit *waiter.Limit) (item T, err error) {
	if err := limit.Admit(); err != nil {
		return item, err
	}
	q.lock()
	defer q.mu.Unlock()
	for q.isEmpty() {
		if err := q.notEmpty.await(limit); err != nil {
			return item, err
		}
	}
	return q.pop(), nil
}
