package main

// #include "parker_wake.h"
import "C"

import (
	"context"
	"os"
	"syscall"

	"github.com/go-parker/parker/wake"
)

// read is like pread, and returns early if ctx ends. The loop's thread never enters Go.
func (l loop) read(ctx context.Context, file *os.File, p []byte, offset int64) (int, error) {
	c, err := wake.NewCompletion()
	if err != nil {
		return 0, err
	}
	r, ok := l.submit(file, len(p), offset, C.parker_complete, c.Token())
	if !ok {
		c.Complete(-int64(syscall.ENOMEM)) // libuv never got the request, so it never will
	}
	result, err := c.Wait(ctx)
	if err != nil {
		c.AfterDone(func(int64) { r.free() }) // libuv may still be writing to it
		return 0, err
	}
	return r.deliver(p, result)
}
