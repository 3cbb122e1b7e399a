// Package callback calls Go from C, for tests, which cannot use cgo themselves.
package callback

/*
#cgo LDFLAGS: -pthread
#include <stdint.h>

void callback_here(uintptr_t fn);
int callback_on_new_thread(uintptr_t fn);
*/
import "C"

import (
	"runtime/cgo"
	"syscall"
)

//export callbackRun
func callbackRun(fn C.uintptr_t) {
	handle := cgo.Handle(fn)
	defer handle.Delete()
	handle.Value().(func())()
}

// Here calls fn through C, on the calling thread.
func Here(fn func()) { C.callback_here(C.uintptr_t(cgo.NewHandle(fn))) }

// OnNewThread calls fn on a thread that C starts, and waits for it.
func OnNewThread(fn func()) error {
	if errno := C.callback_on_new_thread(C.uintptr_t(cgo.NewHandle(fn))); errno != 0 {
		return syscall.Errno(errno)
	}
	return nil
}
