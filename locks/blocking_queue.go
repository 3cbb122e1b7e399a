package locks

import (
	"context"
	"iter"
	"math"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// A BlockingQueue is a first-in first-out queue. Take waits while it is empty, and Put while it is full.
// As in a channel, an item or a free place goes straight to the longest waiter. The zero value is empty
// and unbounded.
type BlockingQueue[T any] struct {
	handOff      // putters wait only while it is full, and takers while it is empty
	capacity int // 0 for no limit
	items    fifo[T]
}

// Unbounded is the capacity of a [BlockingQueue] that is never full.
const Unbounded = -1

// NewBlockingQueue returns an empty queue with room for capacity items, or an [Unbounded] one. Any
// other capacity below 1 panics with [ErrInvalidArgument]. Either fairness gives the same queue, since
// there is never anything for a newcomer to take from a waiter.
func NewBlockingQueue[T any](capacity int, f Fairness) *BlockingQueue[T] {
	if capacity < 1 && capacity != Unbounded {
		panic(invalid("capacity %d: pass 1 or more or locks.Unbounded, or use a SynchronousQueue", capacity))
	}
	f.isFair()
	return &BlockingQueue[T]{capacity: max(capacity, 0)}
}

// Put waits for room, through interrupts, and adds item. It panics with [ErrClosed] if the queue is closed.
func (q *BlockingQueue[T]) Put(item T) {
	q.mu.Lock()
	p, err := q.beginPut(item, noLimit)
	if p != nil {
		p.Patiently(q).Wait()
		_, err = collect[T](p)
	}
	must(err)
}

// TryPut adds item if there is room and the queue is not closed.
func (q *BlockingQueue[T]) TryPut(item T) bool {
	q.mu.Lock()
	_, err := q.beginPut(item, oneAttempt)
	return err == nil
}

// PutContext is Put until ctx is done or the thread is interrupted. Where Put would panic with
// [ErrClosed], it returns that.
func (q *BlockingQueue[T]) PutContext(ctx context.Context, item T) error {
	return q.put(item, waiter.Context(ctx))
}

// PutTimeout is PutContext with a limit of d.
func (q *BlockingQueue[T]) PutTimeout(item T, d time.Duration) error {
	return q.put(item, waiter.Timeout(d))
}

// Take waits for an item, through interrupts, and removes the oldest. It panics with [ErrClosed] if the
// queue is closed and empty.
func (q *BlockingQueue[T]) Take() T {
	q.mu.Lock()
	item, p, err := q.beginTake(noLimit)
	if p != nil {
		p.Patiently(q).Wait()
		item, err = collect[T](p)
	}
	must(err)
	return item
}

// TryTake removes the oldest item if there is one. To tell a closed queue from an empty one, use
// TakeTimeout(0).
func (q *BlockingQueue[T]) TryTake() (item T, ok bool) {
	q.mu.Lock()
	item, _, err := q.beginTake(oneAttempt)
	return item, err == nil
}

// TakeContext is Take until ctx is done or the thread is interrupted. Where Take would panic with
// [ErrClosed], it returns that.
func (q *BlockingQueue[T]) TakeContext(ctx context.Context) (T, error) {
	return q.take(waiter.Context(ctx))
}

// TakeTimeout is TakeContext with a limit of d.
func (q *BlockingQueue[T]) TakeTimeout(d time.Duration) (T, error) { return q.take(waiter.Timeout(d)) }

// Peek returns the oldest item, if there is one, and leaves it in the queue.
func (q *BlockingQueue[T]) Peek() (item T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.isEmpty() {
		return item, false
	}
	return q.items.oldest(), true
}

// All takes items for as long as the loop goes on, until the queue is closed and empty, as a range over a
// channel does. It waits through interrupts.
func (q *BlockingQueue[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			if item, err := q.take(noLimit); err != nil || !yield(item) {
				return
			}
		}
	}
}

// Drain removes all items and returns them, oldest first.
func (q *BlockingQueue[T]) Drain() []T { return q.DrainN(math.MaxInt) }

// DrainN removes up to n items and returns them, oldest first. It does not wait. A negative n panics with
// [ErrInvalidArgument].
func (q *BlockingQueue[T]) DrainN(n int) []T {
	checkCount(n)
	var admitted roll
	q.mu.Lock()
	drained := q.items.cut(n)
	for putter := q.admitPutter(); putter != nil; putter = q.admitPutter() {
		admitted.add(putter)
	}
	q.mu.Unlock()
	admitted.wake()
	return drained.slice()
}

// Close ends all puts with [ErrClosed], those that wait too. Takers get what is left, and then ErrClosed.
// A second Close does nothing.
func (q *BlockingQueue[T]) Close() { q.close() }

// Len returns the number of items.
func (q *BlockingQueue[T]) Len() int {
	q.mu.Lock()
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
func (q *BlockingQueue[T]) QueueLength() int { return q.waiting() }

func (q *BlockingQueue[T]) isEmpty() bool { return q.items.length == 0 }
func (q *BlockingQueue[T]) isFull() bool  { return q.capacity > 0 && q.items.length == q.capacity }

func (q *BlockingQueue[T]) put(item T, limit *waiter.Limit) error {
	if err := q.enter(limit); err != nil {
		return err
	}
	p, err := q.beginPut(item, limit)
	if p != nil {
		_, err = awaitHandOff[T](&q.handOff, p, &q.putters, q, limit)
	}
	return err
}

func (q *BlockingQueue[T]) take(limit *waiter.Limit) (item T, err error) {
	if err := q.enter(limit); err != nil {
		return item, err
	}
	item, p, err := q.beginTake(limit)
	if p != nil {
		return awaitHandOff[T](&q.handOff, p, &q.takers, q, limit)
	}
	return item, err
}

// beginPut needs mu, and unlocks it. It puts, or fails, or returns the place in which the caller has to wait.
func (q *BlockingQueue[T]) beginPut(item T, limit *waiter.Limit) (*place, error) {
	if q.closed || q.isFull() {
		return q.joinAndUnlock(&q.putters, item, limit)
	}
	taker := q.takers.next()
	if taker == nil {
		q.items.push(item)
	}
	q.mu.Unlock()
	if taker != nil {
		*slotOf[T](taker) = item
		taker.Wake()
	}
	return nil, nil
}

// beginTake is the same for a take.
func (q *BlockingQueue[T]) beginTake(limit *waiter.Limit) (item T, p *place, err error) {
	if q.isEmpty() {
		p, err = q.joinAndUnlock(&q.takers, item, limit)
		return item, p, err
	}
	item = q.items.pop()
	putter := q.admitPutter()
	q.mu.Unlock()
	if putter != nil {
		putter.Wake()
	}
	return item, nil, nil
}

// admitPutter adds the item of the next putter, if there is one and room for it, and returns whom to wake.
func (q *BlockingQueue[T]) admitPutter() *place {
	if q.putters.first == nil || q.isFull() {
		return nil
	}
	putter := q.putters.next()
	if putter != nil {
		q.items.push(*slotOf[T](putter))
	}
	return putter
}

func (q *BlockingQueue[T]) joinAndUnlock(own *line, item T, limit *waiter.Limit) (*place, error) {
	p, err := offer(&q.handOff, item, limit)
	if p != nil {
		own.pushBack(p)
	}
	q.mu.Unlock()
	return p, err
}
