// Package caller is the C side of package stream's tests.
package caller

/*
#include "caller.h"
#include "../../parker_stream.h"
#include "../../../wake/parker_wake.h"
*/
import "C"

import (
	"unsafe"

	_ "github.com/go-parker/parker/stream" // has the C calls
)

// The codes of parker_stream.h.
const (
	Full     = C.PARKER_FULL
	Closed   = C.PARKER_CLOSED
	TooLarge = C.PARKER_TOO_LARGE
)

// A Call is one call of parker_stream.h, yet to be made.
type Call struct {
	c    C.call_t
	data []byte
}

// Post is a call of parker_post.
func Post(port uint64, message []byte) Call { return PostClaiming(port, message, uint(len(message))) }

// PostClaiming is a call of parker_post with a size that need not be the message's.
func PostClaiming(port uint64, message []byte, size uint) Call {
	return Call{C.call_t{verb: C.CALL_POST, token: C.uint64_t(port), size: C.size_t(size)}, message}
}

// Read is a call of parker_read.
func Read(feed uint64, items []byte, size, count uint) Call {
	return Call{C.call_t{verb: C.CALL_READ, token: C.uint64_t(feed), size: C.size_t(size), count: C.size_t(count)}, items}
}

// ClosePort is a call of parker_close_port, whose result is 0 for true and Closed for false.
func ClosePort(port uint64) Call {
	return Call{c: C.call_t{verb: C.CALL_CLOSE, token: C.uint64_t(port)}}
}

func (c Call) pointer() unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(c.data)) }

// Make makes the call on the calling goroutine's thread.
func (c Call) Make() int { return int(C.make_call(c.c, c.pointer())) }

// KeepsErrno makes the call, and reports whether it left errno alone.
func (c Call) KeepsErrno() bool { return bool(C.call_keeps_errno(c.c, c.pointer())) }

// PostFromThreads is post_from_threads of caller.h.
func PostFromThreads(port uint64, threads, each int) (accepted int) {
	return int(C.post_from_threads(C.uint64_t(port), C.int(threads), C.size_t(each)))
}

// ReadOnThread is read_on_thread of caller.h, and returns what it read.
func ReadOnThread(feed uint64, size, total int) []byte {
	items := make([]byte, size*total)
	return items[:size*int(C.read_on_thread(C.uint64_t(feed), unsafe.Pointer(&items[0]), C.size_t(size), C.size_t(total)))]
}

// WakeAccepts reports whether parker_notify or parker_complete takes the token.
func WakeAccepts(token uint64) bool {
	return bool(C.parker_notify(C.uint64_t(token)) || C.parker_complete(C.uint64_t(token), 0))
}
