package pin

/*
#include <stdint.h>

extern void parker_executor_pinned(uintptr_t fn);
*/
import "C"

import (
	"runtime"
	"runtime/cgo"
)

// Run calls fn as a callback from C. A goroutine cannot leave the thread that holds its C frames, however
// often runtime.UnlockOSThread is called. Since fn may have undone the caller's own lock that way, Run
// ends with a runtime.LockOSThread, also on a panic, for the caller to undo.
func Run(fn func()) {
	handle := cgo.NewHandle(func() {
		defer runtime.LockOSThread()
		fn()
	})
	defer handle.Delete()
	C.parker_executor_pinned(C.uintptr_t(handle))
}

//export parker_executor_pinned
func parker_executor_pinned(fn C.uintptr_t) { cgo.Handle(fn).Value().(func())() }
