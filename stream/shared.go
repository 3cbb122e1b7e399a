package stream

/*
#cgo !windows CFLAGS: -pthread
#cgo !windows LDFLAGS: -pthread
#cgo race CFLAGS: -DSTREAM_RACE=1
#include "shared.h"
#include <stdlib.h>

#ifndef STREAM_RACE
#define STREAM_RACE 0
#endif

static void stream_nothing(void) {}
*/
import "C"

import (
	"sync/atomic"
	"unsafe"
)

// The Go view of shared.h, which explains each of these.

const (
	oneGeneration = C.STREAM_GENERATION
	openPort      = C.STREAM_PORT
	openFeed      = C.STREAM_FEED
	chunkSlots    = C.STREAM_CHUNK_SLOTS
	cellSize      = C.STREAM_CELL
)

type slot struct {
	sleeper atomic.Uint64
	_       [7]uint64
	state   atomic.Uint64
	tail    atomic.Uint64
	_       uint64
	misses  atomic.Uint64
	_       [4]uint64
	head    atomic.Uint64
	_       [15]uint64
}

// These compile only if the two views agree.
var (
	_ [C.sizeof_stream_slot_t]byte                    = [unsafe.Sizeof(slot{})]byte{}
	_ [unsafe.Offsetof(C.stream_slot_t{}.misses)]byte = [unsafe.Offsetof(slot{}.misses)]byte{}
	_ [unsafe.Offsetof(C.stream_slot_t{}.head)]byte   = [unsafe.Offsetof(slot{}.head)]byte{}
)

func (s *slot) isOpen() bool    { return s.state.Load()&(openPort|openFeed) != 0 }
func (s *slot) isVacated() bool { return s.state.Load()%oneGeneration == 0 }

func cGrow() *[chunkSlots]slot { return (*[chunkSlots]slot)(unsafe.Pointer(C.parker_stream_grow())) }

// cOpen returns a nil ring if there is no memory.
func cOpen(s *slot, state uint64, capacity, ringSize, headerCount int) (ring []byte, headers []uint32) {
	memory := C.parker_stream_open((*C.stream_slot_t)(unsafe.Pointer(s)), C.uint64_t(state), C.uint32_t(capacity), C.uint32_t(ringSize), C.uint32_t(headerCount))
	if memory == nil {
		return nil, nil
	}
	if headerCount > 0 {
		headers = unsafe.Slice((*uint32)(unsafe.Add(memory, ringSize)), headerCount)
	}
	return unsafe.Slice((*byte)(memory), ringSize), headers
}

func cFree(ring []byte) { C.free(unsafe.Pointer(&ring[0])) }

// orderWithC goes between seeing what C has done and acting on it. The race detector sees no order in C
// memory, but it does order every cgo call after all earlier ones.
func orderWithC() {
	if C.STREAM_RACE != 0 {
		C.stream_nothing()
	}
}
