//go:build unix

package producer

// #include "posix.h"
// #include <stdlib.h>
import "C"

import (
	"syscall"
	"unsafe"

	"github.com/go-parker/parker/internal/testkit/stepper"
)

// WithCancelPending makes the call on a thread that will end at its next cancellation point.
func (c Call) WithCancelPending() bool { return bool(C.call_with_cancel_pending(c.c)) }

// AfterFork makes the call in the child of a fork.
func (c Call) AfterFork() bool { return bool(C.call_after_fork(c.c)) }

// StopRestartingAfter has the signal end system calls with EINTR.
func StopRestartingAfter(signal syscall.Signal) { C.stop_restarting_after(C.int(signal)) }

// CanStep reports whether this platform has [Call.Step].
func CanStep() bool { return stepper.Supported() }

// A Plan says what happens to a stepped call.
type Plan struct {
	StopAt     int  // the instruction after which the thread stops, in a signal handler; 0 for none
	Nested     Call // what the handler calls first, if anything
	Cancelable bool // asynchronously
}

// A Stepper is a call on a C thread that runs one instruction at a time.
type Stepper struct {
	stepper.Stepper
	attempts *[2]C.attempt_t // the call, and the nested one
}

// An Outcome is what came of a stepped call.
type Outcome struct {
	Returned    bool
	SystemCalls int
}

// Step returns when the call has stopped or ended. It takes SIGTRAP from Go for good.
func (c Call) Step(p Plan) Stepper {
	attempts := (*[2]C.attempt_t)(C.calloc(2, C.sizeof_attempt_t))
	attempts[0].call, attempts[1].call = c.c, p.Nested.c
	plan := stepper.Plan{Run: C.make_attempt, Call: unsafe.Pointer(&attempts[0]), StopAt: p.StopAt, Cancelable: p.Cancelable}
	if p.Nested.c.token != 0 {
		plan.Nested = unsafe.Pointer(&attempts[1])
	}
	return Stepper{stepper.Start(plan), attempts}
}

// NestedReturned is what the handler's call returned.
func (s Stepper) NestedReturned() bool { return bool(s.attempts[1].returned) }

// Finish lets the thread go on, and joins it.
func (s Stepper) Finish() Outcome {
	defer C.free(unsafe.Pointer(s.attempts))
	systemCalls := s.Stepper.Finish()
	return Outcome{bool(s.attempts[0].returned), systemCalls}
}
