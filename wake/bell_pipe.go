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
	syscall.CloseOnExec(ends[0])
	syscall.CloseOnExec(ends[1])
	if listen, err = aboveStandardStreams(ends[0]); err != nil {
		return 0, 0, errors.Join(err, syscall.Close(ends[1]))
	}
	if ring, err = aboveStandardStreams(ends[1]); err != nil {
		return 0, 0, errors.Join(err, syscall.Close(listen))
	}
	if err := syscall.SetNonblock(ring, true); err != nil {
		return 0, 0, errors.Join(err, closeBell(listen, ring))
	}
	return listen, ring, nil
}
