//go:build cgo && !windows

package wake

import (
	"errors"
	"fmt"
	"syscall"

	"golang.org/x/sys/unix"
)

// bell is the descriptor in which the dispatcher sleeps. Once C knows it, it is never closed: a producer
// may be stopped just before its write for any length of time, and the number would be another file's.
var bell int

func installBell() error {
	listen, ring, err := openBell()
	if err != nil {
		return fmt.Errorf("wake: cannot open a descriptor for C to ring: %w", err)
	}
	if err := cOpen(uintptr(ring)); err != nil {
		return errors.Join(fmt.Errorf("wake: cannot give C its descriptor: %w", err), closeBell(listen, ring))
	}
	bell = listen
	return nil
}

// aboveStandardStreams moves fd off the numbers 0 to 2, which a daemon that has closed them will take back.
// It closes fd if it fails.
func aboveStandardStreams(fd int) (int, error) {
	if fd > 2 {
		return fd, nil
	}
	moved, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 3)
	return moved, errors.Join(err, syscall.Close(fd))
}

func closeBell(listen, ring int) error {
	if ring == listen {
		return syscall.Close(listen)
	}
	return errors.Join(syscall.Close(listen), syscall.Close(ring))
}

// awaitBell may return for no reason: after a signal, or for a ring that came too late for its sleep.
func awaitBell() {
	var rings [256]byte
	n, err := syscall.Read(bell, rings[:])
	if n <= 0 && !errors.Is(err, syscall.EINTR) {
		panic(fmt.Sprintf("wake: cannot read descriptor %d (%v): some code has closed a descriptor that it does not own", bell, err))
	}
}
