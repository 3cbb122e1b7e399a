package locks_test

import (
	"context"
	"fmt"

	"github.com/go-parker/parker/locks"
)

// A buffer is the classic use of conditions: one lock, and a condition for each thing to wait for.
type buffer struct {
	mu                locks.Mutex
	notEmpty, notFull *locks.Condition
	items             []string
}

func newBuffer() *buffer {
	b := new(buffer)
	b.notEmpty, b.notFull = b.mu.NewCondition(), b.mu.NewCondition()
	return b
}

func (b *buffer) put(item string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for len(b.items) == 2 { // a loop, since another may take the room between the signal and the return
		b.notFull.Await()
	}
	b.items = append(b.items, item)
	b.notEmpty.Signal()
}

func (b *buffer) take(ctx context.Context) (string, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for len(b.items) == 0 {
		if err := b.notEmpty.AwaitContext(ctx); err != nil {
			return "", err
		}
	}
	item := b.items[0]
	b.items = b.items[1:]
	b.notFull.Signal()
	return item, nil
}

// This is how Java's ArrayBlockingQueue works. [locks.BlockingQueue] is faster, and keeps waiters in order.
func ExampleCondition_boundedBuffer() {
	b := newBuffer()
	go func() {
		for _, item := range []string{"one", "two", "three"} {
			b.put(item)
		}
	}()
	for range 3 {
		fmt.Println(b.take(context.Background()))
	}
	// Output:
	// one <nil>
	// two <nil>
	// three <nil>
}
