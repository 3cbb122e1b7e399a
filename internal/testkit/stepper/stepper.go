//go:build unix

// Package stepper runs a C call one instruction at a time, on a thread of its own.
package stepper

// #cgo LDFLAGS: -pthread
// #include "stepper.h"
// #include <stdlib.h>
import "C"

import "unsafe"

// Supported reports whether this platform has [Start].
func Supported() bool { return bool(C.can_step()) }

// A Plan says what to step, and what happens to it. Its pointers are C's.
type Plan struct {
	Run        unsafe.Pointer // a void (*)(void *)
	Call       unsafe.Pointer // its argument
	StopAt     int            // the instruction after which the thread stops, in a signal handler; 0 for none
	Nested     unsafe.Pointer // what the handler first passes to Run, or nil
	Cancelable bool           // asynchronously
}

// A Stepper is a call that has been started.
type Stepper struct{ c *C.stepper_t }

// Start returns when the call has stopped or ended. It takes SIGTRAP from Go for good.
func Start(p Plan) Stepper {
	s := (*C.stepper_t)(C.calloc(1, C.sizeof_stepper_t))
	s.run, s.call, s.nested = (*[0]byte)(p.Run), p.Call, p.Nested
	s.stop_at, s.cancelable = C.int(p.StopAt), C.bool(p.Cancelable)
	C.start_stepper(s)
	return Stepper{s}
}

// Stopped is false if the call had fewer instructions than the plan's.
func (s Stepper) Stopped() bool { return bool(s.c.stopped) }

// Cancel calls pthread_cancel.
func (s Stepper) Cancel() { C.cancel_stepper(s.c) }

// Finish lets the thread go on, joins it, and returns how many system calls were among its steps.
func (s Stepper) Finish() (systemCalls int) {
	defer C.free(unsafe.Pointer(s.c))
	C.finish_stepper(s.c)
	return int(s.c.system_calls)
}
