// Package producer is the C side of package wake's tests.
package producer

/*
#cgo CFLAGS: -I${SRCDIR}/../.. -I${SRCDIR}/../../../internal/testkit
#include "producer.h"
*/
import "C"

import (
	"sync/atomic"
	"unsafe"

	_ "github.com/go-parker/parker/wake" // has the C calls
)

// A Call is one call of parker_wake.h, yet to be made.
type Call struct{ c C.call_t }

// Notify is a call of parker_notify.
func Notify(token uint64) Call { return Call{C.call_t{token: C.uint64_t(token)}} }

// Complete is a call of parker_complete.
func Complete(token uint64, result int64) Call {
	return Call{C.call_t{completes: true, token: C.uint64_t(token), result: C.int64_t(result)}}
}

// Pattern is C memory for calls to copy.
var Pattern = unsafe.Slice((*byte)(C.pattern()), C.PATTERN_SIZE)

// CompleteBytes is a call of parker_complete_bytes with the first size bytes of Pattern.
func CompleteBytes(token uint64, result int64, size uint) Call {
	return CompleteFrom(token, result, &Pattern[0], size)
}

// CompleteFrom is a call of parker_complete_bytes with data, which is nil or not in Go's heap.
func CompleteFrom(token uint64, result int64, data *byte, size uint) Call {
	call := Complete(token, result)
	call.c.with_bytes, call.c.data, call.c.size = true, unsafe.Pointer(data), C.size_t(size)
	return call
}

// Completes reports whether the call gives a result.
func (c Call) Completes() bool { return bool(c.c.completes) }

// Make makes the call on the calling goroutine's thread.
func (c Call) Make() bool { return bool(C.make_call(c.c)) }

// KeepsErrno reports whether the call returned true and left errno alone.
func (c Call) KeepsErrno() bool { return bool(C.call_keeps_errno(c.c)) }

// OnThread makes the calls on a new C thread, and counts those that returned true.
func OnThread(calls ...Call) int {
	return int(C.call_on_thread(&calls[0].c, C.size_t(len(calls))))
}

// NotifyInBursts counts sent up to rounds, with a notice for each, and lets seen catch up after each burst.
func NotifyInBursts(token uint64, sent, seen *atomic.Int64, rounds, burst int) {
	C.notify_in_bursts(C.uint64_t(token), (*C.int64_t)(unsafe.Pointer(sent)), (*C.int64_t)(unsafe.Pointer(seen)), C.int64_t(rounds), C.int64_t(burst))
}
