package locks

import (
	"context"
	"iter"
	"math"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// A SynchronousQueue holds nothing, like an unbuffered channel: each Put waits for a Take, and hands its
// item over directly. When fair it serves those who wait first-in first-out, and when barging last-in
// first-out. The item of a Put that failed is never delivered. The zero value is ready and barging.
type SynchronousQueue[T any] struct {
	handOff
	fair bool
}

// NewSynchronousQueue returns a queue with nobody waiting.
func NewSynchronousQueue[T any](f Fairness) *SynchronousQueue[T] {
	return &SynchronousQueue[T]{fair: f.isFair()}
}

// Put waits for a taker, through interrupts. It panics with [ErrClosed] if the queue is closed.
func (q *SynchronousQueue[T]) Put(item T) {
	q.mu.Lock()
	_, p, err := q.meet(&q.putters, &q.takers, item, noLimit)
	if p != nil {
		p.Patiently(q).Wait()
		_, err = collect[T](p)
	}
	must(err)
}

// TryPut hands item to a taker that is waiting already.
func (q *SynchronousQueue[T]) TryPut(item T) bool {
	q.mu.Lock()
	_, _, err := q.meet(&q.putters, &q.takers, item, oneAttempt)
	return err == nil
}

// PutContext is Put until ctx is done or the thread is interrupted. Where Put would panic with
// [ErrClosed], it returns that.
func (q *SynchronousQueue[T]) PutContext(ctx context.Context, item T) error {
	return q.put(item, waiter.Context(ctx))
}

// PutTimeout is PutContext with a limit of d. As in Java, a taker that is waiting already is served even if
// the interrupt flag is set.
func (q *SynchronousQueue[T]) PutTimeout(item T, d time.Duration) error {
	if q.TryPut(item) {
		return nil
	}
	return q.put(item, waiter.Timeout(d))
}

// Take waits for an item, through interrupts. It panics with [ErrClosed] if the queue is closed.
func (q *SynchronousQueue[T]) Take() (item T) {
	q.mu.Lock()
	item, p, err := q.meet(&q.takers, &q.putters, item, noLimit)
	if p != nil {
		p.Patiently(q).Wait()
		item, err = collect[T](p)
	}
	must(err)
	return item
}

// TryTake takes the item of a Put that is waiting already. To tell a closed queue from one with no such
// Put, use TakeTimeout(0).
func (q *SynchronousQueue[T]) TryTake() (item T, ok bool) {
	q.mu.Lock()
	item, _, err := q.meet(&q.takers, &q.putters, item, oneAttempt)
	return item, err == nil
}

// TakeContext is Take until ctx is done or the thread is interrupted. Where Take would panic with
// [ErrClosed], it returns that.
func (q *SynchronousQueue[T]) TakeContext(ctx context.Context) (item T, err error) {
	return q.take(waiter.Context(ctx))
}

// TakeTimeout is TakeContext with a limit of d. As in Java, a Put that is waiting already is served even if
// the interrupt flag is set.
func (q *SynchronousQueue[T]) TakeTimeout(d time.Duration) (item T, err error) {
	if item, ok := q.TryTake(); ok {
		return item, nil
	}
	return q.take(waiter.Timeout(d))
}

// All takes items for as long as the loop goes on, until the queue is closed, as a range over a channel
// does. It waits through interrupts.
func (q *SynchronousQueue[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			if item, err := q.take(noLimit); err != nil || !yield(item) {
				return
			}
		}
	}
}

// Drain takes the items of the Puts that are waiting, in the order in which Take would.
func (q *SynchronousQueue[T]) Drain() (items []T) { return q.DrainN(math.MaxInt) }

// DrainN is Drain for up to n items. It does not wait. A negative n panics with [ErrInvalidArgument].
func (q *SynchronousQueue[T]) DrainN(n int) (items []T) {
	checkCount(n)
	for range min(n, q.waiting()) {
		item, ok := q.TryTake()
		if !ok {
			break
		}
		items = append(items, item)
	}
	return items
}

// Close ends all puts and takes with [ErrClosed], those that wait too. A second Close does nothing.
func (q *SynchronousQueue[T]) Close() { q.close() }

// QueueLength returns how many threads and goroutines wait for a partner.
func (q *SynchronousQueue[T]) QueueLength() int { return q.waiting() }

func (q *SynchronousQueue[T]) put(item T, limit *waiter.Limit) error {
	_, err := q.transfer(&q.putters, &q.takers, item, limit)
	return err
}

func (q *SynchronousQueue[T]) take(limit *waiter.Limit) (none T, err error) {
	return q.transfer(&q.takers, &q.putters, none, limit)
}

func (q *SynchronousQueue[T]) transfer(own, partners *line, item T, limit *waiter.Limit) (T, error) {
	if err := q.enter(limit); err != nil {
		return item, err
	}
	item, p, err := q.meet(own, partners, item, limit)
	if p != nil {
		return awaitHandOff[T](&q.handOff, p, own, q, limit)
	}
	return item, err
}

// meet needs mu, and unlocks it. It exchanges item with the next of partners; a taker's is the zero value.
// If there is none, it fails or returns the caller's place in own.
func (q *SynchronousQueue[T]) meet(own, partners *line, item T, limit *waiter.Limit) (T, *place, error) {
	if partner := partners.next(); partner != nil {
		q.mu.Unlock()
		slot := slotOf[T](partner)
		item, *slot = *slot, item
		partner.Wake()
		return item, nil, nil
	}
	p, err := offer(&q.handOff, item, limit)
	if p != nil && q.fair {
		own.pushBack(p)
	} else if p != nil {
		own.pushFront(p)
	}
	q.mu.Unlock()
	return item, p, err
}
