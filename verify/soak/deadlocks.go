//go:build linux

package main

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/locks"
)

var searchedTooEarly = newRace("deadlock searches ran while a cycle was forming")

func init() { drills = append(drills, searchARing) }

// searchARing has each thread of a ring hold one lock, for reading or writing, and ask for the next. The
// search must report nothing but that whole ring, and nothing once the ring has been broken.
func searchARing(random *rand.Rand) {
	ring := make([]locks.ReentrantRWLock, 2+random.IntN(3))
	allHold := locks.NewCountDownLatch(len(ring))
	var threads []*parker.Thread
	for i := range ring {
		own, next := ring[i].RLocker(), &ring[(i+1)%len(ring)]
		if random.IntN(2) == 0 {
			own = &ring[i]
		}
		t, err := parker.Start(func() {
			own.Lock()
			defer own.Unlock()
			allHold.CountDown()
			allHold.Await()
			if next.LockContext(context.Background()) == nil {
				next.Unlock()
			}
		})
		require(err == nil, "cannot start a thread: %v", err)
		defer t.Join()
		threads = append(threads, t)
	}
	for !isInACycle(threads) {
		count(searchedTooEarly, true)
		runtime.Gosched()
	}
	threads[random.IntN(len(threads))].Interrupt()
	require(!isInACycle(threads), "a deadlock was reported after it had been broken")
}

func isInACycle(ring []*parker.Thread) bool {
	for _, d := range diag.FindDeadlocks() {
		if slices.ContainsFunc(ring, func(t *parker.Thread) bool { return t.ID() == d.Waits[0].Thread.ID }) {
			require(len(d.Waits) == len(ring), "a ring of %d was reported as\n%v", len(ring), d)
			return true
		}
	}
	return false
}
