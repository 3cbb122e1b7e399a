//go:build cgo && !windows

package parker

import (
	"errors"
	"sync/atomic"
)

// ErrTooManyThreads is what [Start] and [Run] return at the limit of [SetMaxThreads].
var ErrTooManyThreads = errors.New("parker: too many bound threads: let some end, or raise parker.SetMaxThreads")

// The limit takes no lock, so that an ending thread can give its place back without blocking.
var boundThreads, maxThreads atomic.Int64

func init() { maxThreads.Store(8000) }

// SetMaxThreads sets how many goroutines may be bound at once, and returns the previous limit.
// Threads that are bound already carry on, and C threads do not count. It panics if n is negative.
//
// The default is 8000, because the runtime ends a program at 10,000 OS threads; raise that with
// debug.SetMaxThreads first. The runtime also ends the program if the system refuses it a thread
// (RLIMIT_NPROC, a cgroup's pids.max, vm.max_map_count), so set a limit below those. Threads that
// other code holds in system calls or cgo calls count towards all of these, unseen by this package.
func SetMaxThreads(n int) (previous int) {
	if n < 0 {
		panic("parker: SetMaxThreads with a negative limit: pass zero or more")
	}
	return int(maxThreads.Swap(int64(n)))
}

func reserveThread() error {
	for {
		bound := boundThreads.Load()
		if bound >= maxThreads.Load() {
			return ErrTooManyThreads
		}
		if boundThreads.CompareAndSwap(bound, bound+1) {
			return nil
		}
	}
}

// unreserveThread must come after everything that may block while the goroutine is locked to its OS
// thread. Otherwise ending threads pile up beyond the limit.
func unreserveThread() { boundThreads.Add(-1) }
