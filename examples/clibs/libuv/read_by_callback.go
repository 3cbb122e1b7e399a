package main

// #include "loop.h"
// extern bool finishRead(uint64_t, int64_t);
import "C"

import (
	"context"
	"os"
	"runtime/cgo"
	"syscall"
)

// readByCallback is read without package wake, for comparison. The loop's thread enters Go for each
// result, and serves no other read while it waits there for the scheduler or the collector.
func (l loop) readByCallback(ctx context.Context, file *os.File, p []byte, offset int64) (int, error) {
	results := make(chan int64, 1)
	handle := cgo.NewHandle(results)
	r, ok := l.submit(file, len(p), offset, C.finishRead, uint64(handle))
	if !ok {
		handle.Delete()
		return 0, syscall.ENOMEM
	}
	select {
	case result := <-results:
		return r.deliver(p, result)
	case <-ctx.Done():
		go func() {
			<-results // libuv may still be writing to it
			r.free()
		}()
		return 0, ctx.Err()
	}
}

//export finishRead
func finishRead(waiter C.uint64_t, result C.int64_t) C.bool {
	handle := cgo.Handle(waiter)
	defer handle.Delete()
	handle.Value().(chan int64) <- int64(result)
	return true
}
