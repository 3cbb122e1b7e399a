package locks

import (
	"container/list"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/internal/waiter"
)

// A SynchronousQueue holds nothing: each Put waits for a Take, and hands its item over directly.
// When fair it serves those who wait first-in first-out, and when barging last-in first-out. The
// item of a Put that failed is never delivered. The zero value is ready and barging.
type SynchronousQueue[T any] struct {
	fair bool

	mu      sync.Mutex // decides the race between a match and a waiter that gives up
	waiters list.List  // of *offer[T], next to be served first; all put, or all take
}

type offer[T any] struct {
	waiter.Waiter
	puts    bool
	item    T
	matched atomic.Bool
}

// NewSynchronousQueue returns a queue with nobody waiting.
func NewSynchronousQueue[T any](f Fairness) *SynchronousQueue[T] {
	return &SynchronousQueue[T]{fair: f.isFair()}
}

// Put waits for a taker, through interrupts.
func (q *SynchronousQueue[T]) Put(item T) { must(q.transfer(true, &item, waiter.Forever())) }

// TryPut hands item to a taker that is waiting already.
func (q *SynchronousQueue[T]) TryPut(item T) bool { return q.tryTransfer(true, &item) }

// PutContext is Put until ctx is done or the thread is interrupted.
func (q *SynchronousQueue[T]) PutContext(ctx context.Context, item T) error {
	return q.transfer(true, &item, waiter.Context(ctx))
}

// PutTimeout is Put for at most d, or until the thread is interrupted. As in Java, a taker that is
// waiting already is served even if the flag is set.
func (q *SynchronousQueue[T]) PutTimeout(item T, d time.Duration) error {
	if q.TryPut(item) {
		return nil
	}
	return q.transfer(true, &item, waiter.Timeout(d))
}

// Take waits for an item, through interrupts.
func (q *SynchronousQueue[T]) Take() (item T) {
	must(q.transfer(false, &item, waiter.Forever()))
	return item
}

// TryTake takes the item of a Put that is waiting already.
func (q *SynchronousQueue[T]) TryTake() (item T, ok bool) {
	ok = q.tryTransfer(false, &item)
	return item, ok
}

// TakeContext is Take until ctx is done or the thread is interrupted.
func (q *SynchronousQueue[T]) TakeContext(ctx context.Context) (item T, err error) {
	err = q.transfer(false, &item, waiter.Context(ctx))
	return item, err
}

// TakeTimeout is Take for at most d, or until the thread is interrupted. As in Java, a Put that is
// waiting already is served even if the flag is set.
func (q *SynchronousQueue[T]) TakeTimeout(d time.Duration) (item T, err error) {
	if !q.tryTransfer(false, &item) {
		err = q.transfer(false, &item, waiter.Timeout(d))
	}
	return item, err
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
	return q.waiters.Len()
}

func (q *SynchronousQueue[T]) tryTransfer(puts bool, item *T) bool {
	q.mu.Lock()
	partner := q.match(puts, item)
	q.mu.Unlock()
	if partner != nil {
		partner.Wake()
	}
	return partner != nil
}

// match exchanges *item with the next waiter, if that is of the other kind, and returns the waiter.
func (q *SynchronousQueue[T]) match(puts bool, item *T) *offer[T] {
	place := q.waiters.Front()
	if place == nil || place.Value.(*offer[T]).puts == puts {
		return nil
	}
	partner := q.waiters.Remove(place).(*offer[T])
	*item, partner.item = partner.item, *item
	partner.matched.Store(true)
	return partner
}

func (q *SynchronousQueue[T]) transfer(puts bool, item *T, limit *waiter.Limit) error {
	if err := limit.Admit(); err != nil {
		return err
	}
	_, expired := limit.Left()
	q.mu.Lock()
	if partner := q.match(puts, item); partner != nil {
		q.mu.Unlock()
		partner.Wake()
		return nil
	}
	if expired != nil {
		q.mu.Unlock()
		return expired
	}
	mine := &offer[T]{puts: puts, item: *item}
	mine.Init()
	place := q.waiters.PushFront(mine)
	if q.fair {
		q.waiters.MoveToBack(place)
	}
	q.mu.Unlock()

	defer mine.Finish()
	for !mine.matched.Load() {
		if err := mine.Sleep(q, limit); err != nil {
			if q.withdraw(mine, place) {
				return err
			}
			mine.Overrule(err)
		}
	}
	*item = mine.item
	return nil
}

// withdraw reports whether the waiter got out before any match.
func (q *SynchronousQueue[T]) withdraw(mine *offer[T], place *list.Element) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiters.Remove(place)
	return !mine.matched.Load()
}
