//go:build cgo

package wake

/*
#cgo !windows CFLAGS: -pthread
#cgo !windows LDFLAGS: -pthread
#cgo parker_pipe CFLAGS: -DPARKER_WAKE_PIPE
#include "shared.h"
*/
import "C"

import (
	"sync/atomic"
	"syscall"
	"unsafe"
)

// The Go view of shared.h, which explains each of these.

const (
	indexBits  = C.WAKE_INDEX_BITS
	scramble   = C.WAKE_SCRAMBLE
	chunkSlots = C.WAKE_CHUNK_SLOTS
	lines      = C.WAKE_LINES
	maxChunks  = C.WAKE_CHUNKS

	free     = C.WAKE_FREE
	quiet    = C.WAKE_QUIET
	notified = C.WAKE_NOTIFIED
	pending  = C.WAKE_PENDING
	claimed  = C.WAKE_CLAIMED
	done     = C.WAKE_DONE
	armed    = C.WAKE_ARMED
)

type slot struct {
	state  atomic.Uint64
	result atomic.Int64
}

type sharedChunk struct {
	_      [16]uint64
	branch atomic.Uint64
	leaves [64]atomic.Uint64
	_      [7]uint64
	slots  [lines][4]slot
}

func (c *sharedChunk) slot(index uint32) *slot {
	i := index % chunkSlots
	return &c.slots[i*(2*i+C.WAKE_SCATTER)%lines][i/lines]
}

type readySet struct {
	_     [16]uint64
	sleep atomic.Uint64
	roots [maxChunks / 64]atomic.Uint64
}

// These compile only if the two views agree.
var (
	_ [C.sizeof_wake_chunk_t]byte = [unsafe.Sizeof(sharedChunk{})]byte{}
	_ [C.sizeof_wake_ready_t]byte = [unsafe.Sizeof(readySet{})]byte{}
)

func cReadySet() *readySet { return (*readySet)(unsafe.Pointer(C.parker_wake_ready())) }
func cGrow() *sharedChunk  { return (*sharedChunk)(unsafe.Pointer(C.parker_wake_grow())) }
func cRing()               { C.parker_wake_ring() }

func cOpen(bell uintptr) error {
	if code := C.parker_wake_open(C.uintptr_t(bell)); code != 0 {
		return syscall.Errno(code)
	}
	return nil
}

// acquireFromC follows the taking of a notice or a result. The race detector sees no order in C
// memory, but it does order every cgo call after all earlier ones, the producer's among them.
func acquireFromC() {
	if raceEnabled {
		cReadySet()
	}
}
