package main

/*
#include <stdint.h>
extern void finishQuery(uintptr_t, int, int, void *, int);
*/
import "C"

import (
	"context"
	"runtime/cgo"
	"unsafe"
)

type reply struct {
	answer []byte
	status int64
}

// queryByCallback is query without package wake, for comparison. The resolver's thread enters Go for each
// answer, and serves no other query while it waits there for the scheduler or the collector.
func (r resolver) queryByCallback(ctx context.Context, name string) ([]byte, error) {
	replies := make(chan reply, 1)
	r.submit(name, C.finishQuery, uintptr(cgo.NewHandle(replies)))
	select {
	case reply := <-replies:
		return reply.answer, statusError(reply.status)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

//export finishQuery
func finishQuery(waiter C.uintptr_t, status, _ C.int, answer unsafe.Pointer, size C.int) {
	handle := cgo.Handle(waiter)
	defer handle.Delete()
	handle.Value().(chan reply) <- reply{C.GoBytes(answer, size), int64(status)}
}
