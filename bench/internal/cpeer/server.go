//go:build linux

package cpeer

// #include "cpeer.h"
import "C"

import (
	"encoding/binary"
	"errors"
	"os"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker"
)

// The Go end of the round trips: each answers a C thread's requests until the last.

func (p Pass) startClient(link *C.link_t) <-chan Outcome {
	outcome := make(chan Outcome, 1)
	go func() { outcome <- p.run(func(pass *C.pass_t) { C.client_run(link, pass) }) }()
	return outcome
}

// ThroughParker answers on the calling thread, which must be bound.
func ThroughParker(p Pass, mode parker.Mode) (Outcome, error) {
	link := &C.link_t{route: C.BY_PARKER, mode: C.parker_mode_t(mode), server: (*C.parker_t)(parker.Current().CPointer())}
	request, reply := (*atomic.Int64)(unsafe.Pointer(&link.request)), (*atomic.Int64)(unsafe.Pointer(&link.reply))
	outcome := p.startClient(link)
	var client *parker.Thread
	for seen := int64(0); seen != C.LAST_REQUEST; {
		parker.Park(nil)
		if next := request.Swap(0); next != 0 {
			if client == nil {
				client = parker.FromC(unsafe.Pointer(link.client))
				C.parker_release(link.client)
			}
			seen = next
			reply.Store(next)
			parker.Unpark(client)
		}
	}
	return <-outcome, nil
}

var requests, replies = make(chan int64, 1), make(chan int64, 1)

//export answerRequest
func answerRequest(request C.int64_t) C.int64_t {
	requests <- int64(request)
	return C.int64_t(<-replies)
}

// ThroughCallback answers an exported function over channels.
func ThroughCallback(p Pass) (Outcome, error) {
	outcome := p.startClient(&C.link_t{route: C.BY_CALLBACK})
	for request := int64(0); request != C.LAST_REQUEST; {
		request = <-requests
		replies <- request
	}
	return <-outcome, nil
}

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
