//go:build cgo && !windows && (!linux || parker_pipe)

package wake

import (
	"errors"
	"syscall"
)

// openBell returns a pipe whose reads block and whose writes do not. Not every system has pipe2.
func openBell() (listen, ring int, err error) {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	var ends [2]int
	if err := syscall.Pipe(ends[:]); err != nil {
		return 0, 0, err
	}
	listen, ring = ends[0], ends[1]
	syscall.CloseOnExec(listen)
	syscall.CloseOnExec(ring)
	if err := syscall.SetNonblock(ring, true); err != nil {
		return 0, 0, errors.Join(err, closeBell(listen, ring))
	}
	return listen, ring, nil
}
