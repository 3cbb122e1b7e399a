package caller

// #include "trace.h"
// #include <stdlib.h>
import "C"

import "unsafe"

// A Trace is a trace_t of trace.h.
type Trace struct {
	c            *C.trace_t
	call, nested Call
}

// An Outcome is what came of a traced call.
type Outcome struct{ Result, NestedResult, SystemCalls int }

func bytesOf(array *[16]C.uchar) []byte { return (*[16]byte)(unsafe.Pointer(array))[:] }

// Trace starts the call, which has at most 16 bytes, and stops it after so many instructions, or never
// for 0. It takes SIGTRAP from Go for good.
func (c Call) Trace(stopAt int, nested Call) Trace {
	t := (*C.trace_t)(C.calloc(1, C.sizeof_trace_t))
	t.call, t.nested, t.stop_at = c.c, nested.c, C.int(stopAt)
	copy(bytesOf(&t.data), c.data)
	copy(bytesOf(&t.nested_data), nested.data)
	C.start_trace(t)
	return Trace{t, c, nested}
}

// Stopped is false if the call had too few instructions.
func (t Trace) Stopped() bool { return t.c.steps == t.c.stop_at }

// Finish lets the thread go on, perhaps after pthread_cancel, and joins it.
func (t Trace) Finish(cancel bool) Outcome {
	defer C.free(unsafe.Pointer(t.c))
	C.finish_trace(t.c, C.bool(cancel))
	copy(t.call.data, bytesOf(&t.c.data))
	copy(t.nested.data, bytesOf(&t.c.nested_data))
	return Outcome{int(t.c.result), int(t.c.nested_result), int(t.c.system_calls)}
}
