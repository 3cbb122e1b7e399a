package main

/*
#include "parker_wake.h"
_Static_assert(sizeof(void *) >= sizeof(uint64_t), "a token does not fit c-ares's void * here");

void complete_query(void *token, int status, int timeouts, unsigned char *answer, int size) {
  parker_complete_bytes((uintptr_t)token, status, answer, size);
}
*/
import "C"

import (
	"context"

	"github.com/go-parker/parker/wake"
)

// query returns the server's answer, or returns early if ctx ends. The resolver's thread never enters Go.
func (r resolver) query(ctx context.Context, name string) ([]byte, error) {
	c, err := wake.NewCompletion()
	if err != nil {
		return nil, err
	}
	r.submit(name, C.complete_query, uintptr(c.Token()))
	status, err := c.Wait(ctx)
	if err != nil {
		return nil, err
	}
	return c.Bytes(), statusError(status)
}
