//go:build unix

package producer

// #include "posix.h"
// #include <stdlib.h>
import "C"

import (
	"syscall"
	"unsafe"
)

// WithCancelPending makes the call on a thread that will end at its next cancellation point.
func (c Call) WithCancelPending() bool { return bool(C.call_with_cancel_pending(c.c)) }

// AfterFork makes the call in the child of a fork.
func (c Call) AfterFork() bool { return bool(C.call_after_fork(c.c)) }

// StopRestartingAfter has the signal end system calls with EINTR.
func StopRestartingAfter(signal syscall.Signal) { C.stop_restarting_after(C.int(signal)) }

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
