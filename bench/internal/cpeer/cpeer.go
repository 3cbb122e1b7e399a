//go:build unix

// Package cpeer is the part of the benchmark that runs in C. A check that fails there ends the
// process with the worker's error line.
package cpeer

/*
#cgo CFLAGS: -I${SRCDIR}/../../..
#cgo nocallback lock_mutex
#cgo nocallback unlock_mutex
#include "cpeer.h"
#include <stdlib.h>
*/
import "C"

import (
	"slices"
	"syscall"
	"time"
	"unsafe"
)

// A Pass is one stretch of a workload.
type Pass struct {
	Length     time.Duration
	Sampled    bool
	MaxSamples int

	// For round trips only.
	Gap       time.Duration        // between them
	PinClient func() (undo func()) // called on the thread that starts the client, which inherits its place
}

// An Outcome is what a pass measured. Samples is nil if it took none.
type Outcome struct {
	Ops, Nanos int64
	Samples    []int64
}

func (p Pass) run(loop func(*C.pass_t)) (o Outcome) {
	pass := &C.pass_t{length: C.int64_t(p.Length), sampled: C.bool(p.Sampled), max_samples: C.size_t(p.MaxSamples)}
	pass.samples = (*C.int64_t)(C.malloc(pass.max_samples * C.sizeof_int64_t))
	defer C.free(unsafe.Pointer(pass.samples))
	loop(pass)
	if pass.sample_count > 0 {
		o.Samples = slices.Clone(unsafe.Slice((*int64)(unsafe.Pointer(pass.samples)), pass.sample_count))
	}
	o.Ops, o.Nanos = int64(pass.ops), int64(pass.nanos)
	return o
}

// OwnPermit unparks and parks the calling thread, which must be bound.
func OwnPermit(p Pass) Outcome { return p.run(func(pass *C.pass_t) { C.own_permit(pass) }) }

// Overshoot measures how much too long parks of d last. The calling thread must be bound.
func Overshoot(p Pass, d time.Duration) Outcome {
	return p.run(func(pass *C.pass_t) { C.overshoot(pass, C.int64_t(d)) })
}

// StartAndJoin makes pthreads that attach and end.
func StartAndJoin(p Pass) Outcome { return p.run(func(pass *C.pass_t) { C.start_and_join(pass) }) }

// NewRing makes a ring of the calling thread, which must be bound, and size-1 pthreads.
func NewRing(size int) (run func(Pass) Outcome, free func()) {
	ring := C.ring_new(C.int(size))
	run = func(p Pass) Outcome { return p.run(func(pass *C.pass_t) { C.ring_run(ring, pass) }) }
	return run, func() { C.ring_free(ring) }
}

// LockMutex locks the one pthread mutex. The goroutine must be locked to its thread.
func LockMutex() error { return asError(C.lock_mutex()) }

// UnlockMutex unlocks it.
func UnlockMutex() error { return asError(C.unlock_mutex()) }

func asError(code C.int) error {
	if code != 0 {
		return syscall.Errno(code)
	}
	return nil
}

// Sleep blocks the calling thread for d, more exactly than time.Sleep.
func Sleep(d time.Duration) { C.sleep_for(C.int64_t(d)) }

// Libc names the C library.
func Libc() string { return C.GoString(C.libc_name()) }
