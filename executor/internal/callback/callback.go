// Package callback calls Go from C, for tests, which cannot use cgo themselves.
package callback

/*
#cgo CFLAGS: -I${SRCDIR}/../../../internal/testkit
#cgo !windows LDFLAGS: -pthread
#include <stdint.h>

void callback_here(uintptr_t fn);
void callback_on_new_thread(uintptr_t fn);
*/
import "C"

import "runtime/cgo"

//export callbackRun
func callbackRun(fn C.uintptr_t) {
	handle := cgo.Handle(fn)
	defer handle.Delete()
	handle.Value().(func())()
}

// Here calls fn through C, on the calling thread.
func Here(fn func()) { C.callback_here(C.uintptr_t(cgo.NewHandle(fn))) }

// OnNewThread calls fn on a thread that C starts, and waits for it.
func OnNewThread(fn func()) { C.callback_on_new_thread(C.uintptr_t(cgo.NewHandle(fn))) }
