//go:build unix

package thread

import "golang.org/x/sys/unix"

// Now reads the clock of Words.SleptAt, in nanoseconds.
func Now() int64 {
	var now unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_MONOTONIC, &now); err != nil {
		panic("parker: clock_gettime failed: " + err.Error())
	}
	return now.Nano()
}
