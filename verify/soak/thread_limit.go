//go:build linux

package main

import (
	"errors"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/go-parker/parker"
)

var threadRefused = newRace("threads were refused at the limit")

func init() { drills = append(drills, fillTheHouse) }

// fillTheHouse has more callers than places start threads, and checks that the limit holds and that every
// place comes back.
func fillTheHouse(random *rand.Rand) {
	limit := 1 + random.IntN(3)
	defer parker.SetMaxThreads(parker.SetMaxThreads(limit))
	var inside atomic.Int64
	live := func() {
		require(inside.Add(1) <= int64(limit), "more than %d threads are bound", limit)
		parker.Threads()
		runtime.Gosched()
		inside.Add(-1)
	}
	var callers sync.WaitGroup
	for caller := range 3 * limit {
		callers.Go(func() {
			for !bindOnce(live, caller%2 == 0) {
				runtime.Gosched()
			}
		})
	}
	callers.Wait()

	release := make(chan struct{})
	for range limit {
		t, err := parker.Start(func() { <-release })
		require(err == nil, "a place under the limit is lost: %v", err)
		defer t.Join()
	}
	close(release)
}

func bindOnce(fn func(), start bool) bool {
	var err error
	var t *parker.Thread
	if !start {
		err = parker.Run(fn)
	} else if t, err = parker.Start(fn); err == nil {
		t.Join()
	}
	require(err == nil || errors.Is(err, parker.ErrTooManyThreads), "cannot bind: %v", err)
	count(threadRefused, err != nil)
	return err == nil
}
