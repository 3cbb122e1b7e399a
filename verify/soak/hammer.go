//go:build linux

package main

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

func init() { drills = append(drills, hammerAParker) }

// hammerAParker unparks without waiting for an answer, which is what makes a trylock fail and a late
// signal hit the next park. The last unpark must still arrive.
func hammerAParker(random *rand.Rand) {
	thread.Observer.Store(&countParks)
	defer thread.Observer.Store(nil)
	var over atomic.Bool
	t, err := parker.Start(func() {
		for !over.Load() {
			parker.Park(nil)
		}
	})
	check(err)
	inCrew(random, 2, func(w *worker) {
		for range 2000 {
			if parker.Unpark(t); w.IntN(256) == 0 {
				runtime.Gosched()
			}
		}
	})
	over.Store(true)
	parker.Unpark(t)
	t.Join()
}
