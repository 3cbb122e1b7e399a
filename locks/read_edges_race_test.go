//go:build race

package locks_test

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

type rwLock interface {
	sync.Locker
	RLocker() sync.Locker
}

// One thread writes under the lock, and when it has left, another does. Only the lock orders them.
func TestRaceDetectorReportsAWriteUnderTheReadLock(t *testing.T) {
	for name, l := range map[string]rwLock{"RWMutex": new(locks.RWMutex), "ReentrantRWLock": new(locks.ReentrantRWLock)} {
		sides := map[string]sync.Locker{"read": l.RLocker(), "write": l}
		for first := range sides {
			for second := range sides {
				t.Run(name+"-"+first+"-"+second, func(t *testing.T) {
					if !testkit.IsChild(t) {
						out, _ := testkit.Child(t, nil, "GORACE=atexit_sleep_ms=0").CombinedOutput()
						if first == "read" && second == "read" {
							assert.Contains(t, string(out), "DATA RACE")
						} else {
							assert.Contains(t, string(out), "--- PASS")
						}
						return
					}
					writeInTurn(t, sides[first], sides[second])
				})
			}
		}
	}
}

func writeInTurn(t *testing.T, first, second sync.Locker) {
	a, b := actor.Bound(t), actor.Bound(t)
	var turn unseenCounter
	hits := 0
	write := func(l sync.Locker, mine int32) func() {
		return func() {
			turn.Await(mine)
			l.Lock()
			l.Unlock() // an earlier section must not order it either
			l.Lock()
			hits++
			l.Unlock()
			turn.Add()
			turn.Await(3)
		}
	}
	calls := []*actor.Call[struct{}]{a.Go(write(first, 1)), b.Go(write(second, 2))}
	turn.Add()
	for _, call := range calls {
		call.Wait()
	}
}

// An unseenCounter orders goroutines without the race detector knowing.
type unseenCounter struct{ n atomic.Int32 }

func (c *unseenCounter) Add() {
	runtime.RaceDisable()
	defer runtime.RaceEnable()
	c.n.Add(1)
}

func (c *unseenCounter) Await(n int32) {
	runtime.RaceDisable()
	defer runtime.RaceEnable()
	for c.n.Load() < n {
		runtime.Gosched()
	}
}
