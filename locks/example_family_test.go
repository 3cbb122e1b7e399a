package locks_test

import (
	"context"
	"errors"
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

// A party that gives up gets its own error, and the others learn that the round is lost.
func ExampleCyclicBarrier_AwaitContext() {
	barrier := locks.NewCyclicBarrier(2, nil)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_, err := barrier.AwaitContext(ctx)
	fmt.Println(err, barrier.IsBroken())
	_, err = barrier.Await()
	fmt.Println(errors.Is(err, locks.ErrBroken))
	// Output:
	// context canceled true
	// true
}

func ExampleCyclicBarrier_TryAwait() {
	barrier := locks.NewCyclicBarrier(2, func() { fmt.Println("tripped") })
	fmt.Println(barrier.TryAwait(), barrier.QueueLength(), "of", barrier.Parties())
	go func() { _, _ = barrier.Await() }()
	for !barrier.TryAwait() {
		time.Sleep(time.Millisecond) // or other work
	}
	// Output:
	// false 0 of 2
	// tripped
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

// The caller is a party itself, so that the phase cannot end while it is still adding tasks.
func ExamplePhaser_Register() {
	phaser := locks.NewPhaser(1, nil)
	var done atomic.Int64
	for range 3 {
		phaser.Register(1)
		go func() {
			defer phaser.ArriveAndDeregister()
			done.Add(1)
		}()
	}
	next, err := phaser.AwaitAdvanceContext(context.Background(), phaser.Arrive())
	fmt.Println(done.Load(), "done; phase", next, "has", phaser.Parties(), "party", err)
	// Output: 3 done; phase 1 has 1 party <nil>
}

func ExamplePhaser_ForceTermination() {
	phaser := locks.NewPhaser(2, nil)
	phase := phaser.Arrive()
	_, over := phaser.TryAwaitAdvance(phase)
	fmt.Println(over, phaser.Arrived(), phaser.Unarrived())
	go phaser.ForceTermination()
	fmt.Println(phaser.AwaitAdvance(phase) < 0, phaser.Phase() < 0)
	// Output:
	// false 1 1
	// true true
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

// A writer lets readers in, but no other writer, while it uses what it wrote.
func ExampleStampedLock_TryConvertToRead() {
	var lock locks.StampedLock
	stamp, _ := lock.TryConvertToRead(lock.Lock())
	_, mayRead := lock.TryRLock()
	_, mayWrite := lock.TryLock()
	fmt.Println(stamp.IsRead(), mayRead, mayWrite, lock.TotalRHoldCount())
	// Output: true true false 2
}

// An unlock that leaves a stamp, to learn later whether anyone has written since.
func ExampleStampedLock_TryConvertToOptimistic() {
	var lock locks.StampedLock
	stamp, _ := lock.TryConvertToOptimistic(lock.Lock())
	fmt.Println(lock.IsLocked(), lock.Validate(stamp))
	lock.Unlock(lock.Lock())
	fmt.Println(lock.Validate(stamp))
	// Output:
	// false true
	// false
}

func ExampleStampedLock_LockTimeout() {
	var lock locks.StampedLock
	reading, err := lock.RLockContext(context.Background())
	if err != nil {
		return
	}
	defer lock.RUnlock(reading)
	_, err = lock.LockTimeout(time.Millisecond)
	fmt.Println(err)
	// Output: locks: timed out
}

// The lock has no owner, so it can be freed for a holder that lost its stamp.
func ExampleStampedLock_TryUnlock() {
	var lock locks.StampedLock
	lock.Locker().Lock()
	fmt.Println(lock.TryRUnlock(), lock.TryUnlock(), &lock)
	// Output: false true StampedLock[Unlocked]
}
