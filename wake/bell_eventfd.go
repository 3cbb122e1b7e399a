//go:build cgo && linux && !parker_pipe

package wake

import "golang.org/x/sys/unix"

// openBell returns one eventfd as both ends. A write could block only after 2^64 unread rings.
func openBell() (listen, ring int, err error) {
	fd, err := unix.Eventfd(0, unix.EFD_CLOEXEC)
	if err == nil {
		fd, err = aboveStandardStreams(fd)
	}
	return fd, fd, err
}
