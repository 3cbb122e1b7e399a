// Package unbubbled keeps what the whole process shares out of testing/synctest bubbles. A goroutine,
// channel or timer belongs to the bubble in which it was made: the bubble waits for the goroutine, and
// any use of the others from outside is fatal.
package unbubbled

import (
	"runtime"
	"sync/atomic"
	"time"
)

// InBubble reports whether the caller runs in a bubble, whose clock has no monotonic reading. It costs
// one time.Now.
func InBubble() bool {
	now := time.Now()
	return now == now.Round(0) //nolint:staticcheck // Equal would ignore the monotonic reading
}

// Do calls f outside any bubble and waits for it. In a bubble that takes a garbage collection, because
// a cleanup is the only goroutine that a bubble can start without owning it. f must not block for long.
func Do(f func()) {
	if !InBubble() {
		f()
		return
	}
	var begun, ended atomic.Bool
	runtime.AddCleanup(new(*byte), func(f func()) {
		begun.Store(true)
		go func() { // so that f holds up no other cleanup
			defer ended.Store(true)
			f()
		}()
	}, f)
	for !ended.Load() {
		if !begun.Load() {
			runtime.GC()
		}
		runtime.Gosched()
	}
}
