//go:build linux && !bench_portable

package cpeer

// #include "cpeer.h"
import "C"

import (
	"encoding/binary"
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// ThroughEventfd answers over two eventfds, and waits in Go's network poller.
func ThroughEventfd(p Pass) (o Outcome, err error) {
	requestFD, err := unix.Eventfd(0, unix.EFD_NONBLOCK|unix.EFD_CLOEXEC)
	if err != nil {
		return o, err
	}
	in := os.NewFile(uintptr(requestFD), "requests")
	defer func() { err = errors.Join(err, in.Close()) }()
	replyFD, err := unix.Eventfd(0, unix.EFD_CLOEXEC)
	if err != nil {
		return o, err
	}
	defer func() { err = errors.Join(err, unix.Close(replyFD)) }()

	outcome := p.startClient(&C.link_t{route: C.BY_EVENTFD, request_fd: C.int(requestFD), reply_fd: C.int(replyFD)})
	for word := make([]byte, 8); int64(binary.NativeEndian.Uint64(word)) != C.LAST_REQUEST; {
		if _, err := in.Read(word); err != nil {
			return o, err
		}
		if _, err := unix.Write(replyFD, word); err != nil {
			return o, err
		}
	}
	return <-outcome, nil
}
