//go:build unix

// Package cservice is an asynchronous C library for the benchmark, which answers through package wake or
// through an exported callback. A check that fails in C ends the process with the worker's error line.
package cservice

/*
#cgo CFLAGS: -I${SRCDIR}/../../../wake
#cgo nocallback service_submit
#cgo nocallback service_clock
#include "service.h"
#include <stdlib.h>
*/
import "C"

import (
	"runtime/cgo"
	"slices"
	"time"
	"unsafe"

	_ "github.com/go-parker/parker/wake" // has parker_complete
)

// Settings are those of settings_t in service.h.
type Settings struct {
	ByCallback, Polls bool
	Pause             time.Duration
	Bytes, Capacity   int
	MaxCallTimes      int // 0 for none
}

// A Service has one C thread.
type Service struct {
	c         *C.service_t
	callTimes *C.int64_t
}

// Start starts the thread.
func Start(settings Settings) (s Service) {
	if settings.MaxCallTimes > 0 {
		s.callTimes = (*C.int64_t)(C.malloc(C.size_t(settings.MaxCallTimes) * C.sizeof_int64_t))
		clear(unsafe.Slice(s.callTimes, settings.MaxCallTimes)) // takes the page faults now
	}
	s.c = C.service_start(C.settings_t{
		by_callback: C.bool(settings.ByCallback), polls: C.bool(settings.Polls), pause: C.int64_t(settings.Pause),
		bytes: C.size_t(settings.Bytes), capacity: C.size_t(settings.Capacity), call_times: s.callTimes, max_call_times: C.size_t(settings.MaxCallTimes),
	})
	return s
}

// Submit queues a question, which is its own answer. The waiter is a completion's token, or the
// cgo.Handle of a chan int64 with room for the answer, or of a chan []byte if answers are bytes.
func (s Service) Submit(waiter uint64, question int64) {
	C.service_submit(s.c, C.uint64_t(waiter), C.int64_t(question))
}

// Stop ends the thread, and returns how long its latest answering calls took.
func (s Service) Stop() (callTimes []int64) {
	defer C.free(unsafe.Pointer(s.callTimes))
	return slices.Clone(unsafe.Slice((*int64)(unsafe.Pointer(s.callTimes)), C.service_stop(s.c)))
}

// Clock reads the clock from which a service with a pause takes its answers.
func Clock() int64 { return int64(C.service_clock()) }

//export deliverAnswer
func deliverAnswer(waiter C.uint64_t, answer C.int64_t) {
	cgo.Handle(waiter).Value().(chan int64) <- int64(answer)
}

//export deliverBytes
func deliverBytes(waiter C.uint64_t, data unsafe.Pointer, size C.int) {
	cgo.Handle(waiter).Value().(chan []byte) <- C.GoBytes(data, size)
}
