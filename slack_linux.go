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
