package unbubbled

/*
#cgo !windows CFLAGS: -pthread
#cgo !windows LDFLAGS: -pthread
#include <stdint.h>

int parker_unbubbled_start(uintptr_t handle);
*/
import "C"

import (
	"fmt"
	"runtime/cgo"
	"sync"
	"syscall"

	"github.com/go-parker/parker/internal/bubble"
)

// Do calls f outside any bubble and waits for it. In a bubble that takes a short-lived C thread, since
// a callback is the one goroutine that a bubble can start without owning it. f must not panic.
func Do(f func()) {
	if !bubble.Inside() {
		f()
		return
	}
	var running sync.Mutex // unlike a channel or a WaitGroup, it belongs to no bubble
	running.Lock()
	handle := cgo.NewHandle(func() {
		defer running.Unlock()
		f()
	})
	defer handle.Delete()
	if code := C.parker_unbubbled_start(C.uintptr_t(handle)); code != 0 {
		panic(fmt.Errorf("parker: cannot start a thread to leave the synctest bubble: %w: let some threads end", syscall.Errno(code)))
	}
	running.Lock()
}

//export parker_unbubbled_run
func parker_unbubbled_run(handle C.uintptr_t) { cgo.Handle(handle).Value().(func())() }
