//go:build linux

package main

// #cgo CFLAGS: -I${SRCDIR}/../..
// #include "c_threads.h"
import "C"

import (
	"runtime"
	"runtime/cgo"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/go-parker/parker"
)

//export runHandle
func runHandle(handle C.uintptr_t) {
	defer cgo.Handle(handle).Delete()
	cgo.Handle(handle).Value().(func())()
}

func startCThread(body func()) (join func()) {
	var thread C.pthread_t
	require(C.start_c_thread(&thread, C.uintptr_t(cgo.NewHandle(body))) == 0, "pthread_create failed")
	return func() { require(C.pthread_join(thread, nil) == 0, "pthread_join failed") }
}

func setModeInC(mode parker.Mode) { C.parker_set_mode(C.parker_mode_t(mode)) }

func awaitTurnInC(turn *atomic.Int64, want int64, timeout time.Duration) {
	C.await_turn((*C.int64_t)(unsafe.Pointer(turn)), C.int64_t(want), C.int64_t(timeout))
}

func unparkInC(t *parker.Thread) {
	C.parker_unpark((*C.parker_t)(t.CPointer()))
	runtime.KeepAlive(t)
}

func cHeapInUse() int { return int(C.c_heap_in_use()) }
