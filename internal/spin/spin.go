// Package spin is the one place where the Go side decides whether to poll before it sleeps, and for
// how long.
package spin

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"
)

// Asking for GOMAXPROCS takes the scheduler's lock, so only one call in this many does. The benchmark's
// row call-1 needs that.
const callsPerRefresh = 32

var serial atomic.Bool

func init() { refresh() }

func refresh() {
	if now := min(runtime.GOMAXPROCS(0), runtime.NumCPU()) == 1; now != serial.Load() {
		serial.Store(now)
	}
}

// Parallel reports whether another goroutine can run while the caller does. It follows a change of
// GOMAXPROCS within a few dozen calls.
func Parallel() bool {
	if rand.Uint32()%callsPerRefresh == 0 {
		refresh()
	}
	return !serial.Load()
}

// Idle stands in for the pause instruction, which Go does not offer. A step takes about a cycle or two.
//
//go:noinline
func Idle(steps int) {
	var x uint64
	for i := range steps {
		x = x*3 + uint64(i)
	}
	runtime.KeepAlive(x)
}
