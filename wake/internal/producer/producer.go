// Package producer is the C side of package wake's tests.
package producer

/*
#cgo CFLAGS: -I${SRCDIR}/../..
#include "producer.h"
#include <stdlib.h>
*/
import "C"

import (
	"sync/atomic"
	"syscall"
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

// WithCancelPending makes the call on a thread that will end at its next cancellation point.
func (c Call) WithCancelPending() bool { return C.call_with_cancel_pending(c.c) == 1 }

// AfterFork makes the call in the child of a fork.
func (c Call) AfterFork() bool { return bool(C.call_after_fork(c.c)) }

// OnThread makes the calls on a new C thread, and counts those that returned true.
func OnThread(calls ...Call) int {
	return int(C.call_on_thread(&calls[0].c, C.size_t(len(calls))))
}

// StopRestartingAfter has the signal end system calls with EINTR.
func StopRestartingAfter(signal syscall.Signal) { C.stop_restarting_after(C.int(signal)) }

// NotifyInBursts counts sent up to rounds, with a notice for each, and lets seen catch up after each burst.
func NotifyInBursts(token uint64, sent, seen *atomic.Int64, rounds, burst int) {
	C.notify_in_bursts(C.uint64_t(token), (*C.int64_t)(unsafe.Pointer(sent)), (*C.int64_t)(unsafe.Pointer(seen)), C.int64_t(rounds), C.int64_t(burst))
}

// CanStep reports whether this platform has [Call.Step].
func CanStep() bool { return bool(C.can_step()) }

// A Plan says what happens to a stepped call.
type Plan struct {
	StopAt     int  // the instruction after which the thread stops, in a signal handler; 0 for none
	Nested     Call // what the handler calls first, if anything
	Cancelable bool // asynchronously
}

// A Stepper is a call on a C thread that runs one instruction at a time.
type Stepper struct{ c *C.stepper_t }

// An Outcome is what came of a stepped call.
type Outcome struct {
	Returned    bool
	SystemCalls int
}

// Step returns when the call has stopped or ended. It takes SIGTRAP from Go for good.
func (c Call) Step(p Plan) Stepper {
	s := (*C.stepper_t)(C.malloc(C.sizeof_stepper_t))
	*s = C.stepper_t{call: c.c, nested: p.Nested.c, stop_at: C.int(p.StopAt), cancelable: C.bool(p.Cancelable)}
	C.start_stepper(s)
	return Stepper{s}
}

// Stopped is false if the call had fewer instructions than the plan's.
func (s Stepper) Stopped() bool { return bool(s.c.stopped) }

// NestedReturned is what the handler's call returned.
func (s Stepper) NestedReturned() bool { return bool(s.c.nested_returned_true) }

// Cancel calls pthread_cancel.
func (s Stepper) Cancel() { C.cancel_stepper(s.c) }

// Finish lets the thread go on, and joins it.
func (s Stepper) Finish() Outcome {
	defer C.free(unsafe.Pointer(s.c))
	C.finish_stepper(s.c)
	return Outcome{bool(s.c.returned_true), int(s.c.system_calls)}
}
