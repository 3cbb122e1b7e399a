package locks_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/locks"
)

// A lock of our own, with queueing, timeouts and cancellation from two hooks.
func ExampleSynchronizer() {
	lock := locks.NewSynchronizer(locks.Hooks{
		TryAcquire: func(state *atomic.Int64, _ int, overtaking bool) bool {
			return !overtaking && state.CompareAndSwap(0, 1) // fair, since it never overtakes
		},
		TryRelease: func(state *atomic.Int64, _ int) bool { return state.Swap(0) == 1 },
	})
	lock.Acquire(1)
	fmt.Println(lock.AcquireTimeout(1, time.Millisecond))
	go lock.Release(1)
	fmt.Println(lock.AcquireContext(context.Background(), 1))
	// Output:
	// locks: timed out
	// <nil>
}

func ExampleMutex_LockContext() {
	var mu locks.Mutex
	mu.Lock()
	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(mu.LockContext(ctx))
	// Output: context deadline exceeded
}

func ExampleCondition() {
	var mu locks.Mutex
	changed, ready := mu.NewCondition(), false
	go func() {
		mu.Lock()
		defer mu.Unlock()
		ready = true
		changed.Signal()
	}()
	mu.Lock()
	defer mu.Unlock()
	for !ready {
		if err := changed.AwaitTimeout(time.Hour); err != nil {
			return
		}
	}
	fmt.Println("ready")
	// Output: ready
}

func ExampleReentrantLock() {
	lock := locks.NewReentrantLock(locks.Fair)
	_ = parker.Run(func() { // an owner needs a thread
		lock.Lock()
		defer lock.Unlock()
		lock.Lock()
		defer lock.Unlock()
		fmt.Println(lock.HoldCount())
	})
	// Output: 2
}

// A writer downgrades without letting another writer in between.
func ExampleReentrantRWLock() {
	var lock locks.ReentrantRWLock
	_ = parker.Run(func() {
		lock.Lock()
		lock.RLock()
		lock.Unlock()
		fmt.Println(&lock)
		lock.RUnlock()
	})
	// Output: ReentrantRWLock[Write locks = 0, Read locks = 1]
}

func ExampleSemaphore() {
	slots := locks.NewSemaphore(3, locks.Fair)
	slots.Acquire(2)
	fmt.Println(slots.TryAcquire(2), slots.Available())
	// Output: false 1
}

func ExampleCountDownLatch() {
	finished := locks.NewCountDownLatch(3)
	for range 3 {
		go finished.CountDown()
	}
	fmt.Println(finished.AwaitTimeout(time.Hour))
	// Output: <nil>
}

func ExampleBlockingQueue() {
	jobs := locks.NewBlockingQueue[string](1, locks.Barging)
	jobs.Put("first")
	fmt.Println(jobs.TryPut("second"), jobs.Take())
	// Output: false first
}

func ExampleSynchronousQueue() {
	var handoff locks.SynchronousQueue[string]
	fmt.Println(handoff.TryPut("nobody is waiting"))
	go handoff.Put("hand to hand")
	fmt.Println(handoff.Take())
	// Output:
	// false
	// hand to hand
}

func ExampleFuture() {
	answer := locks.NewFuture(func(context.Context) (int, error) { return 6 * 7, nil })
	go answer.Run()
	fmt.Println(answer.Get())
	answer.AddListener(func(value int, _ error) { fmt.Println("heard", value) })
	// Output:
	// 42 <nil>
	// heard 42
}

func ExampleOnce_DoForce() {
	var once locks.Once
	func() {
		defer func() { fmt.Println(recover()) }()
		once.Do(func() { panic("no configuration") })
	}()
	once.DoForce(func(poisoned bool) { fmt.Println("poisoned:", poisoned) })
	// Output:
	// no configuration
	// poisoned: true
}

func ExampleRWMutex() {
	var mu locks.RWMutex
	mu.RLock()
	fmt.Println(mu.TryRLock(), mu.LockTimeout(time.Millisecond))
	mu.RUnlock()
	mu.RUnlock()
	fmt.Println(mu.TryLock())
	// Output:
	// true locks: timed out
	// true
}

func ExampleBlockingQueue_All() {
	jobs := locks.NewBlockingQueue[int](2, locks.Fair)
	go func() {
		defer jobs.Close()
		for job := range 3 {
			jobs.Put(job)
		}
	}()
	for job := range jobs.All() {
		fmt.Println(job)
	}
	// Output:
	// 0
	// 1
	// 2
}

func ExampleBlockingQueue_DrainN() {
	var lines locks.BlockingQueue[string]
	for _, line := range []string{"a", "b", "c", "d"} {
		lines.Put(line)
	}
	batch := append([]string{lines.Take()}, lines.DrainN(2)...) // waits for one, and takes up to three
	fmt.Println(batch)
	// Output: [a b c]
}

func ExampleSynchronousQueue_All() {
	var jobs locks.SynchronousQueue[string]
	go func() {
		defer jobs.Close()
		jobs.Put("compile")
		jobs.Put("link")
	}()
	for job := range jobs.All() {
		fmt.Println(job)
	}
	_, err := jobs.TakeTimeout(0)
	fmt.Println(errors.Is(err, locks.ErrClosed))
	// Output:
	// compile
	// link
	// true
}

func ExampleSynchronousQueue_DrainN() {
	var offers locks.SynchronousQueue[string]
	for range 3 {
		go offers.Put("offer")
	}
	for offers.QueueLength() < 3 {
		runtime.Gosched()
	}
	fmt.Println(offers.DrainN(2), offers.Drain())
	// Output: [offer offer] [offer]
}
