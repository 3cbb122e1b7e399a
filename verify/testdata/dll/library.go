// A shared library that uses all three headers. .ci/platforms builds it for Windows, with host/main.c.
package main

import "C"

import (
	"context"
	"fmt"
	"unsafe"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/wake"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Begin returns three tokens. A goroutine joins what C gives to the first two, writes that to the third,
// and unparks the host.
//
//export Begin
func Begin(host unsafe.Pointer) (completion, port, feed uint64) {
	waiter := parker.FromC(host)
	c, p, f := must(wake.NewCompletion()), must(stream.NewPort(64)), must(stream.NewFeed(64))
	go func() {
		result := must(c.Wait(context.Background()))
		must(fmt.Fprintf(f, "%s %d %s %s", waiter.Name(), result, c.Bytes(), must(p.Receive(context.Background(), nil))))
		parker.Unpark(waiter)
	}()
	return c.Token(), p.Token(), f.Token()
}

func main() {}
