package main

// #cgo CFLAGS: -I${SRCDIR}/../../../wake
// #cgo LDFLAGS: -luv
// #include "loop.h"
import "C"

import (
	"fmt"
	"io"
	"os"
	"syscall"
	"unsafe"
)

// A loop reads files through libuv, for any number of goroutines.
type loop struct{ c *C.loop_t }

func startLoop() (loop, error) {
	c, err := C.loop_start()
	if c == nil {
		return loop{}, fmt.Errorf("cannot start a libuv loop: %w", err)
	}
	return loop{c}, nil
}

// stop waits for the reads that were canceled too, so their files may be closed afterwards.
func (l loop) stop() { C.loop_stop(l.c) }

// A request is C memory. It is libuv's until it has been finished.
type request struct{ c *C.request_t }

// submit returns false, and will not call finish, if there is no memory.
func (l loop) submit(file *os.File, length int, offset int64, finish unsafe.Pointer, waiter uint64) (request, bool) {
	c := C.loop_read(l.c, C.int(file.Fd()), C.size_t(length), C.int64_t(offset), C.finish_t(finish), C.uint64_t(waiter))
	return request{c}, c != nil
}

func (r request) free() { C.request_free(r.c) }

// deliver copies what was read to p, and frees the request.
func (r request) deliver(p []byte, result int64) (int, error) {
	defer r.free()
	switch {
	case result < 0:
		return 0, syscall.Errno(-result)
	case result == 0 && len(p) > 0:
		return 0, io.EOF
	}
	return copy(p, unsafe.Slice((*byte)(unsafe.Pointer(C.request_data(r.c))), result)), nil
}

func requestsAlive() int { return int(C.requests_alive()) }
