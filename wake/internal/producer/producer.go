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

// A Call is one call of parker_notify or parker_complete, yet to be made.
type Call struct{ c C.call_t }

// Notify is a call of parker_notify.
func Notify(token uint64) Call { return Call{C.call_t{token: C.uint64_t(token)}} }

// Complete is a call of parker_complete.
func Complete(token uint64, result int64) Call {
	return Call{C.call_t{completes: true, token: C.uint64_t(token), result: C.int64_t(result)}}
}

// Completes reports whether it is a call of parker_complete.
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
