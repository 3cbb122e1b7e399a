// Package embedtest drives parker.h from threads that Go did not make. A test file cannot use cgo,
// so the C side of this directory's tests is here.
package embedtest

/*
#cgo CFLAGS: -I${SRCDIR}/../.. -Wall -Wextra -Werror -Wno-unused-parameter
#include <errno.h>
#include <stdlib.h>
#include "foreign.h"
*/
import "C"

import (
	"runtime/cgo"
	"sync/atomic"
	"syscall"
	"unsafe"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
)

// NotAttached is the one parker_reason_t that Go has no name for.
const NotAttached = C.PARKER_NOT_ATTACHED

// A Caller makes the calls of parker.h on one thread. An error is the errno that a call left.
type Caller func(C.call_t) C.call_t

// Here calls C from the calling goroutine.
var Here Caller = func(call C.call_t) C.call_t { return C.perform(call) }

// errorOf goes by name, since on Windows Go's numbers are not C's.
func errorOf(call C.call_t) error {
	switch call.error {
	case 0:
		return nil
	case C.EPERM:
		return syscall.EPERM
	case C.EINVAL:
		return syscall.EINVAL
	}
	return syscall.Errno(call.error)
}

// Attach is parker_attach. The name is overwritten and freed as soon as the call returns.
func (c Caller) Attach(name string) (unsafe.Pointer, error) {
	text := unsafe.Pointer(C.CString(name))
	defer C.free(text)
	defer clear(unsafe.Slice((*byte)(text), len(name)))
	call := c(C.call_t{kind: C.CALL_ATTACH, pointer: text})
	if call.pointer == nil {
		return nil, errorOf(call)
	}
	return call.pointer, nil
}

// AttachNull is parker_attach(NULL).
func (c Caller) AttachNull() unsafe.Pointer { return c(C.call_t{kind: C.CALL_ATTACH}).pointer }

// Detach is parker_detach.
func (c Caller) Detach() { c(C.call_t{kind: C.CALL_DETACH}) }

// Current is parker_current.
func (c Caller) Current() unsafe.Pointer { return c(C.call_t{kind: C.CALL_CURRENT}).pointer }

// Parked is how a parker_park ended. Err is ECANCELED if the thread was cancelled in it.
type Parked struct {
	Reason parker.Reason
	Err    error
}

// Park is parker_park.
func (c Caller) Park(absolute bool, time int64) Parked {
	call := c(C.call_t{kind: C.CALL_PARK, flag: C.bool(absolute), number: C.int64_t(time)})
	switch {
	case call.error == C.ECANCELED:
		return Parked{Err: syscall.ECANCELED}
	case call.number == NotAttached:
		return Parked{Reason: NotAttached, Err: errorOf(call)}
	}
	return Parked{Reason: parker.Reason(call.number)}
}

// Unpark is parker_unpark.
func (c Caller) Unpark(p unsafe.Pointer) { c(C.call_t{kind: C.CALL_UNPARK, pointer: p}) }

// Interrupt is parker_interrupt.
func (c Caller) Interrupt(p unsafe.Pointer) { c(C.call_t{kind: C.CALL_INTERRUPT, pointer: p}) }

// ClearInterrupt is parker_clear_interrupt.
func (c Caller) ClearInterrupt() bool { return bool(c(C.call_t{kind: C.CALL_CLEAR_INTERRUPT}).flag) }

// SetMode is parker_set_mode.
func (c Caller) SetMode(mode parker.Mode) error {
	return errorOf(c(C.call_t{kind: C.CALL_SET_MODE, number: C.int64_t(mode)}))
}

// Callback has C call fn.
func (c Caller) Callback(fn func()) {
	handle := cgo.NewHandle(fn)
	defer handle.Delete()
	c(C.call_t{kind: C.CALL_GO, number: C.int64_t(handle)})
}

//export embedtestCallback
func embedtestCallback(handle C.uintptr_t) { cgo.Handle(handle).Value().(func())() }

// WallClock returns the milliseconds since 1970, as C reads them.
func WallClock() int64 { return int64(C.wall_clock()) }

// Retain is parker_retain.
func Retain(p unsafe.Pointer) unsafe.Pointer {
	return unsafe.Pointer(C.parker_retain((*C.parker_t)(p)))
}

// Release is parker_release.
func Release(p unsafe.Pointer) { C.parker_release((*C.parker_t)(p)) }

// A Pthread is a thread made in C. It enters Go only in Callback.
type Pthread struct {
	Caller
	c *C.foreign_t
}

// Spawn starts a thread that is not attached. It takes one call at a time.
func Spawn() *Pthread {
	c := C.foreign_spawn()
	return &Pthread{c: c, Caller: func(call C.call_t) C.call_t {
		return Await(Begin(func() C.call_t { return C.foreign_perform(c, call) }))
	}}
}

// Begin runs step on a new goroutine.
func Begin[T any](step func() T) <-chan T {
	result := make(chan T, 1)
	go func() { result <- step() }()
	return result
}

// Await returns the result of a step from Begin.
func Await[T any](result <-chan T) T { return testkit.Receive("a call into C to return", result) }

// Return has the thread return from its start routine, or from the destructor that it is in.
func (p *Pthread) Return() { p.Caller(C.call_t{kind: C.CALL_RETURN}) }

// Exit has the thread call pthread_exit, ExitThread or _endthreadex.
func (p *Pthread) Exit() { p.Caller(C.call_t{kind: C.CALL_EXIT}) }

// ExitIntoDestructor has the thread return, and take further calls in a key destructor of the
// given round. That of round 1 runs before parker.c's, and those of later rounds after it.
func (p *Pthread) ExitIntoDestructor(round int) {
	p.Caller(C.call_t{kind: C.CALL_EXIT_INTO_DESTRUCTOR, number: C.int64_t(round)})
}

// Cancel is pthread_cancel.
func (p *Pthread) Cancel() { C.foreign_cancel(p.c) }

// Join is pthread_join. It reports whether the thread was cancelled.
func (p *Pthread) Join() (cancelled bool) {
	return Await(Begin(func() bool { return bool(C.foreign_join(p.c)) }))
}

// End is Return and Join.
func (p *Pthread) End() {
	p.Return()
	p.Join()
}

// Churn runs count short-lived attached threads. Half of them call fn.
func Churn(count int, fn func()) {
	handle := cgo.NewHandle(fn)
	defer handle.Delete()
	C.churn(C.int(count), C.uintptr_t(handle))
}

// A Rally is a counter in C memory that a Go thread makes odd and a C thread makes even again.
type Rally struct{ c *C.rally_t }

// NewRally makes a rally in which C wakes partner. Free it afterwards.
func NewRally(partner *parker.Thread) Rally {
	rally := (*C.rally_t)(C.malloc(C.sizeof_rally_t))
	*rally = C.rally_t{partner: C.parker_retain((*C.parker_t)(partner.CPointer()))}
	return Rally{rally}
}

// Ball returns the counter.
func (r Rally) Ball() *atomic.Int64 { return (*atomic.Int64)(unsafe.Pointer(&r.c.ball)) }

// Free frees r.
func (r Rally) Free() {
	C.parker_release(r.c.partner)
	C.free(unsafe.Pointer(r.c))
}

// Echo plays C's side until it is interrupted, if asked changing its mode before every park.
func (c Caller) Echo(r Rally, flipMode bool) {
	c(C.call_t{kind: C.CALL_ECHO, pointer: unsafe.Pointer(r.c), flag: C.bool(flipMode)})
}
