package locks

import (
	"context"
	"time"

	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/waiter"
)

// A SynchronousQueue holds nothing: each Put waits for a Take, and hands its item over directly.
// When fair it serves those who wait first-in first-out, and when barging last-in first-out. The
// item of a Put that failed is never delivered. The zero value is ready and barging.
type SynchronousQueue[T any] struct {
	fair bool

	mu              spin.Mutex
	putters, takers line // next to be served first; one of them is empty
}

// NewSynchronousQueue returns a queue with nobody waiting.
func NewSynchronousQueue[T any](f Fairness) *SynchronousQueue[T] {
	return &SynchronousQueue[T]{fair: f.isFair()}
}

// Put waits for a taker, through interrupts.
func (q *SynchronousQueue[T]) Put(item T) {
	if _, p, _ := q.meet(&q.putters, &q.takers, item, true); p != nil {
		p.Patiently(q).Wait()
		_, _ = collect[T](p) // only a BlockingQueue can be closed
	}
}

// TryPut hands item to a taker that is waiting already.
func (q *SynchronousQueue[T]) TryPut(item T) bool {
	_, _, ok := q.meet(&q.putters, &q.takers, item, false)
	return ok
}

// PutContext is Put until ctx is done or the thread is interrupted.
func (q *SynchronousQueue[T]) PutContext(ctx context.Context, item T) error {
	return q.put(item, waiter.Context(ctx))
}

// PutTimeout is Put for at most d, or until the thread is interrupted. As in Java, a taker that is
// waiting already is served even if the flag is set.
func (q *SynchronousQueue[T]) PutTimeout(item T, d time.Duration) error {
	if q.TryPut(item) {
		return nil
	}
	return q.put(item, waiter.Timeout(d))
}

// Take waits for an item, through interrupts.
func (q *SynchronousQueue[T]) Take() (item T) {
	item, p, _ := q.meet(&q.takers, &q.putters, item, true)
	if p != nil {
		p.Patiently(q).Wait()
		item, _ = collect[T](p)
	}
	return item
}

// TryTake takes the item of a Put that is waiting already.
func (q *SynchronousQueue[T]) TryTake() (item T, ok bool) {
	item, _, ok = q.meet(&q.takers, &q.putters, item, false)
	return item, ok
}

// TakeContext is Take until ctx is done or the thread is interrupted.
func (q *SynchronousQueue[T]) TakeContext(ctx context.Context) (item T, err error) {
	return q.take(waiter.Context(ctx))
}

// TakeTimeout is Take for at most d, or until the thread is interrupted. As in Java, a Put that is
// waiting already is served even if the flag is set.
func (q *SynchronousQueue[T]) TakeTimeout(d time.Duration) (item T, err error) {
	if item, ok := q.TryTake(); ok {
		return item, nil
	}
	return q.take(waiter.Timeout(d))
}

// Drain takes the items of the Puts that are waiting.
func (q *SynchronousQueue[T]) Drain() (items []T) {
	for range q.QueueLength() {
		if item, ok := q.TryTake(); ok {
			items = append(items, item)
		}
	}
	return items
}

// QueueLength returns how many threads and goroutines wait for a partner.
func (q *SynchronousQueue[T]) QueueLength() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.putters.length + q.takers.length
}

func (q *SynchronousQueue[T]) put(item T, limit *waiter.Limit) error {
	_, err := q.transfer(&q.putters, &q.takers, item, limit)
	return err
}

func (q *SynchronousQueue[T]) take(limit *waiter.Limit) (none T, err error) {
	return q.transfer(&q.takers, &q.putters, none, limit)
}

func (q *SynchronousQueue[T]) transfer(own, partners *line, item T, limit *waiter.Limit) (T, error) {
	if err := limit.Admit(); err != nil {
		return item, err
	}
	switch item, p, met := q.meet(own, partners, item, limit.AllowsWaiting()); {
	case met:
		return item, nil
	case p == nil:
		return item, ErrTimeout
	default:
		return awaitHandOff[T](p, own, &q.mu, q, limit)
	}
}

// meet exchanges item with the next of partners; a taker's is the zero value. If there is none and the
// caller waits, it joins own instead and returns its place.
func (q *SynchronousQueue[T]) meet(own, partners *line, item T, waits bool) (_ T, p *place, met bool) {
	q.mu.Lock()
	if partner := partners.pop(); partner != nil {
		q.mu.Unlock()
		slot := slotOf[T](partner)
		item, *slot = *slot, item
		partner.Wake()
		return item, nil, true
	}
	if waits {
		if p = offer(item); q.fair {
			own.pushBack(p)
		} else {
			own.pushFront(p)
		}
	}
	q.mu.Unlock()
	return item, p, false
}
