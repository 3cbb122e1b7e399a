//go:build linux

package osthread

import (
	"math"
	"strings"
	"time"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/sys/unix"
)

// SwapTimerSlack sets the calling thread's timer slack and returns the previous value.
func SwapTimerSlack(d time.Duration) (time.Duration, error) {
	old, err := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0)
	if err != nil {
		return 0, err
	}
	return time.Duration(old), unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(min(d, math.MaxInt)), 0, 0, 0)
}

// SetName gives the calling thread as much of name as the kernel keeps, for top, perf and gdb.
func SetName(name string) {
	var comm [16]byte // with the closing NUL
	length := 0
	for _, r := range strings.Map(printable, name) {
		if length+utf8.RuneLen(r) >= len(comm) {
			break
		}
		length += utf8.EncodeRune(comm[length:], r)
	}
	// A sandbox may refuse it, and the thread works as well without.
	_, _, _ = unix.RawSyscall(unix.SYS_PRCTL, unix.PR_SET_NAME, uintptr(unsafe.Pointer(&comm)), 0)
}
