//go:build cgo

package parker

import (
	"math"
	"time"

	"golang.org/x/sys/unix"
)

// swapTimerSlack sets the calling thread's timer slack and returns the previous value.
func swapTimerSlack(d time.Duration) (time.Duration, error) {
	old, err := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0)
	if err != nil {
		return 0, err
	}
	return time.Duration(old), unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(min(d, math.MaxInt)), 0, 0, 0)
}

// growFutexTable makes room for that many sleeping threads. Since Linux 6.17 a process has a table of
// its own that is sized for its CPUs, and every wake-up walks one of its chains. It never shrinks
// the table, and leaves alone a kernel or a process that has none.
func growFutexTable(threads int) {
	if slots, err := unix.PrctlRetInt(unix.PR_FUTEX_HASH, unix.PR_FUTEX_HASH_GET_SLOTS, 0, 0, 0); err == nil && 0 < slots && slots < threads {
		_ = unix.Prctl(unix.PR_FUTEX_HASH, unix.PR_FUTEX_HASH_SET_SLOTS, uintptr(threads), 0, 0) // only speed depends on it
	}
}
