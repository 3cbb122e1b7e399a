package locks_test

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/locks"
)

// Three workers each fill a slot, and the action adds the slots up before anyone goes on.
func ExampleCyclicBarrier() {
	var slots [3]int
	barrier := locks.NewCyclicBarrier(len(slots), func() { fmt.Println(slots[0] + slots[1] + slots[2]) })
	var workers sync.WaitGroup
	for i := range slots {
		workers.Go(func() {
			for _, scale := range []int{1, 10} {
				slots[i] = scale * (i + 1)
				if _, err := barrier.Await(); err != nil {
					return
				}
			}
		})
	}
	workers.Wait()
	// Output:
	// 6
	// 60
}

func ExampleCyclicBarrier_Reset() {
	barrier := locks.NewCyclicBarrier(2, nil)
	_, err := barrier.AwaitTimeout(time.Millisecond)
	fmt.Println(err, barrier)
	barrier.Reset()
	fmt.Println(barrier)
	// Output:
	// locks: timed out CyclicBarrier[Parties = 2, Broken]
	// CyclicBarrier[Parties = 2, Arrived = 0]
}

// Workers go through their steps together, and each leaves when it has no more.
func ExamplePhaser() {
	phaser := locks.NewPhaser(3, func(phase, parties int) (terminate bool) {
		fmt.Println("phase", phase, "is over, and", parties, "go on")
		return parties == 0
	})
	var workers sync.WaitGroup
	for steps := range 3 {
		workers.Go(func() {
			defer phaser.ArriveAndDeregister()
			for range steps {
				phaser.ArriveAndAwaitAdvance()
			}
		})
	}
	workers.Wait()
	fmt.Println(phaser.IsTerminated())
	// Output:
	// phase 0 is over, and 2 go on
	// phase 1 is over, and 1 go on
	// phase 2 is over, and 0 go on
	// true
}

// An arrival stands when its wait runs out, so the party waits again without arriving again.
func ExamplePhaser_AwaitAdvanceTimeout() {
	var phaser locks.Phaser
	phaser.Register(2)
	phase := phaser.Arrive()
	fmt.Println(phaser.AwaitAdvanceTimeout(phase, time.Millisecond))
	go phaser.Arrive()
	fmt.Println(phaser.AwaitAdvance(phase))
	// Output:
	// 0 locks: timed out
	// 1
}

// The coordinates are atomic because they are read beside the writer. The lock makes them a pair.
func ExampleStampedLock() {
	var lock locks.StampedLock
	var x, y atomic.Int64
	move := func(dx, dy int64) {
		defer lock.Unlock(lock.Lock())
		x.Add(dx)
		y.Add(dy)
	}
	position := func() (int64, int64) {
		stamp := lock.TryOptimisticRead()
		if seenX, seenY := x.Load(), y.Load(); lock.Validate(stamp) {
			return seenX, seenY
		}
		defer lock.RUnlock(lock.RLock())
		return x.Load(), y.Load()
	}
	move(3, 4)
	fmt.Println(position())
	// Output: 3 4
}

// A reader becomes the writer if it is alone, and otherwise starts again under the write lock.
func ExampleStampedLock_TryConvertToWrite() {
	var lock locks.StampedLock
	name := ""
	stamp := lock.RLock()
	for name == "" {
		var ok bool
		if stamp, ok = lock.TryConvertToWrite(stamp); ok {
			name = "default"
		} else {
			lock.RUnlock(stamp)
			stamp = lock.Lock()
		}
	}
	fmt.Println(name, &lock)
	lock.Release(stamp)
	// Output: default StampedLock[Write-locked]
}
