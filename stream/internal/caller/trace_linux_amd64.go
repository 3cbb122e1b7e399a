package caller

/*
#include "caller.h"
#include <stdlib.h>

typedef struct {
  call_t call;
  unsigned char data[16];
  ptrdiff_t result;
} traced_t;

void make_traced_call(void *argument) {
  traced_t *traced = argument;
  traced->result = make_call(traced->call, traced->data);
}
*/
import "C"

import (
	"unsafe"

	"github.com/go-parker/parker/internal/testkit/stepper"
)

// A Trace is a call that runs one instruction at a time, with asynchronous cancellation on.
type Trace struct {
	stepper.Stepper
	c            *[2]C.traced_t // the call, and the nested one
	call, nested Call
}

// An Outcome is what came of a traced call.
type Outcome struct{ Result, NestedResult, SystemCalls int }

func bytesOf(array *[16]C.uchar) []byte { return (*[16]byte)(unsafe.Pointer(array))[:] }

// Trace starts the call, which has at most 16 bytes, and stops it after so many instructions, or never
// for 0. A signal handler then makes the nested call, if that has a token.
func (c Call) Trace(stopAt int, nested Call) Trace {
	t := (*[2]C.traced_t)(C.calloc(2, C.sizeof_traced_t))
	t[0].call, t[1].call = c.c, nested.c
	copy(bytesOf(&t[0].data), c.data)
	copy(bytesOf(&t[1].data), nested.data)
	plan := stepper.Plan{Run: C.make_traced_call, Call: unsafe.Pointer(&t[0]), StopAt: stopAt, Cancelable: true}
	if nested.c.token != 0 {
		plan.Nested = unsafe.Pointer(&t[1])
	}
	return Trace{stepper.Start(plan), t, c, nested}
}

// Finish lets the thread go on, perhaps after pthread_cancel, and joins it.
func (t Trace) Finish(cancel bool) Outcome {
	defer C.free(unsafe.Pointer(t.c))
	if cancel {
		t.Cancel()
	}
	systemCalls := t.Stepper.Finish()
	copy(t.call.data, bytesOf(&t.c[0].data))
	copy(t.nested.data, bytesOf(&t.c[1].data))
	return Outcome{int(t.c[0].result), int(t.c[1].result), systemCalls}
}
