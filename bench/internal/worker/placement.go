package worker

import (
	"runtime"
	"sync"

	"github.com/go-parker/parker/bench/internal/host"
)

// A Placement says where the two threads of a trial run. Left to itself the kernel sometimes puts them
// on one CPU and sometimes on two, which changes a hop several times over.
type Placement int

// The placements. Bench.java knows that 0 is Anywhere.
const (
	Anywhere Placement = iota
	SameCPU
	TwoCPUs
)

// CPU returns where thread 0 or 1 of a pinned trial goes, among the run's CPUs.
func (p Placement) CPU(cpus []int, thread int) int {
	if p == SameCPU {
		return cpus[0]
	}
	return cpus[thread]
}

// pin places the calling goroutine's thread as thread 0 or 1 of the trial, until undo.
func (p Placement) pin(thread int) (undo func()) {
	if p == Anywhere {
		return func() {}
	}
	cpus, err := host.CPUs()
	check(err)
	runtime.LockOSThread()
	check(host.Pin(0, p.CPU(cpus, thread)))
	return func() {
		check(host.Pin(0, cpus...))
		runtime.UnlockOSThread()
	}
}

// spareThreads leaves the runtime more idle threads than a trial can use. Otherwise it could start one
// from a pinned C thread that has called into Go, and that one would stay pinned in all later trials.
func spareThreads() {
	var holding, done sync.WaitGroup
	spares := runtime.GOMAXPROCS(0) + 4 // and some for system calls
	holding.Add(spares)
	for range spares {
		done.Go(func() {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			holding.Done()
			holding.Wait()
		})
	}
	done.Wait()
}

// ofThreads is the trial's placement, unless its contender has no threads to place.
func (t trial) ofThreads() Placement {
	if t.Contender == "native" || t.Contender == "textbook" {
		return Anywhere
	}
	return t.Placement
}
