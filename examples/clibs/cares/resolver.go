package main

// #cgo CFLAGS: -I${SRCDIR}/../../../wake -Wno-deprecated-declarations
// #cgo LDFLAGS: -lcares -pthread
// #include "resolver.h"
// #include <stdlib.h>
import "C"

import (
	"errors"
	"fmt"
	"unsafe"
)

// A resolver asks one DNS server through c-ares, for any number of goroutines.
type resolver struct{ c *C.resolver_t }

func startResolver(server string) (resolver, error) {
	cServer := C.CString(server)
	defer C.free(unsafe.Pointer(cServer))
	var c *C.resolver_t
	if err := statusError(int64(C.resolver_start(cServer, &c))); err != nil {
		return resolver{}, fmt.Errorf("cannot use the server %q: %w", server, err)
	}
	return resolver{c}, nil
}

// stop has c-ares end the queries that are left, so every completion gets its result from C.
func (r resolver) stop() { C.resolver_stop(r.c) }

func (r resolver) submit(name string, callback unsafe.Pointer, waiter uintptr) {
	cName := C.CString(name)
	defer C.free(unsafe.Pointer(cName))
	C.resolver_query(r.c, cName, C.ares_callback(callback), C.uintptr_t(waiter))
}

func statusError(status int64) error {
	if status == C.ARES_SUCCESS {
		return nil
	}
	return errors.New(C.GoString(C.ares_strerror(C.int(status))))
}
