//go:build cgo && !windows

package parker

import (
	"errors"
	"sync"
)

// ErrTooManyThreads is what [Start] and [Run] return at the limit of [SetMaxThreads].
var ErrTooManyThreads = errors.New("parker: too many bound threads: let some end, or raise parker.SetMaxThreads")

var limit = struct {
	sync.Mutex
	bound, max int
	crowded    int // the count at which the kernel's futex table is next grown; a power of two
}{max: 8000, crowded: 256}

// SetMaxThreads sets how many goroutines may be bound at once, and returns the previous limit.
// Threads that are bound already carry on, and C threads do not count. It panics if n is negative.
//
// The default is 8000, because the runtime ends a program at 10,000 OS threads; raise that with
// debug.SetMaxThreads first. The runtime also ends the program if the system refuses it a thread
// (RLIMIT_NPROC, a cgroup's pids.max, vm.max_map_count), so set a limit below those. Threads that
// other code holds in system calls or cgo calls count towards all of these, unseen by this package.
//
// On Linux 6.17 and later, from 256 bound threads on, the package enlarges the process's futex table
// (PR_FUTEX_HASH), so that a wake-up does not get slower with the number of sleepers.
func SetMaxThreads(n int) (previous int) {
	if n < 0 {
		panic("parker: SetMaxThreads with a negative limit: pass zero or more")
	}
	limit.Lock()
	defer limit.Unlock()
	previous, limit.max = limit.max, n
	return previous
}

func reserveThread() error {
	limit.Lock()
	defer limit.Unlock()
	if limit.bound >= limit.max {
		return ErrTooManyThreads
	}
	if limit.bound++; limit.bound == limit.crowded {
		limit.crowded *= 4
		go growFutexTable(limit.crowded) // which waits for the kernel
	}
	return nil
}

func unreserveThread() {
	limit.Lock()
	defer limit.Unlock()
	limit.bound--
}
