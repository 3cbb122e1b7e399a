//go:build unix

package local

import (
	"time"

	"golang.org/x/sys/unix"
)

// pause is a sleep that can be shorter than the millisecond of time.Sleep.
func pause(d time.Duration) {
	if timeout := unix.NsecToTimeval(int64(d)); d > 0 {
		_, _ = unix.Select(0, nil, nil, nil, &timeout) // a signal only shortens it
	}
}
