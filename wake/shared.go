//go:build cgo

package wake

/*
#cgo !windows CFLAGS: -pthread
#cgo !windows LDFLAGS: -pthread
#cgo parker_pipe CFLAGS: -DPARKER_WAKE_PIPE
#cgo nocallback free
#include "shared.h"
#include <stdlib.h>
*/
import "C"

import (
	"math/rand/v2"
	"sync/atomic"
	"syscall"
	"unsafe"
)

// The Go view of shared.h, which explains each of these.

const (
	indexBits  = C.WAKE_INDEX_BITS
	chunkSlots = C.WAKE_CHUNK_SLOTS
	maxChunks  = C.WAKE_CHUNKS

	free     = C.WAKE_FREE
	quiet    = C.WAKE_QUIET
	notified = C.WAKE_NOTIFIED
	pending  = C.WAKE_PENDING
	claimed  = C.WAKE_CLAIMED
	done     = C.WAKE_DONE
	armed    = C.WAKE_ARMED

	statusBits = armed - 1
	hasBytes   = C.WAKE_HAS_BYTES
	tooLarge   = C.WAKE_TOO_LARGE
	noMemory   = C.WAKE_NO_MEMORY
)

// These are set before the first chunk is added.
var (
	ready    *readySet
	scramble uint64
)

type sharedSlot struct {
	state  atomic.Uint64
	result atomic.Int64
}

// takeBytes moves C's copy of the bytes into Go's memory.
func (s *sharedSlot) takeBytes() (result int64, bytes []byte) {
	header := *(**C.wake_bytes_t)(unsafe.Pointer(&s.result))
	defer C.free(unsafe.Pointer(header))
	return int64(header.result), C.GoBytes(unsafe.Add(unsafe.Pointer(header), C.sizeof_wake_bytes_t), C.int(header.size))
}

type sharedChunk struct {
	_      [16]uint64
	branch atomic.Uint64
	leaves [64]atomic.Uint64
	_      [7]uint64
	slots  [chunkSlots]sharedSlot
}

type readySet struct {
	_     [16]uint64
	sleep atomic.Uint64
	roots [maxChunks / 64]atomic.Uint64
}

// These compile only if the two views agree.
var (
	_ [C.WAKE_MAX_BYTES]struct{}  = [MaxBytes]struct{}{}
	_ [C.sizeof_wake_chunk_t]byte = [unsafe.Sizeof(sharedChunk{})]byte{}
	_ [C.sizeof_wake_ready_t]byte = [unsafe.Sizeof(readySet{})]byte{}
)

func cReadySet() *readySet { return (*readySet)(unsafe.Pointer(C.parker_wake_ready())) }
func cGrow() *sharedChunk  { return (*sharedChunk)(unsafe.Pointer(C.parker_wake_grow())) }
func cRing()               { C.parker_wake_ring() }

func cOpen(bell uintptr) error {
	// The address tells two copies in one process apart even if their runtimes began with the same seed.
	shared := cReadySet()
	factor := rand.Uint64() ^ uint64(uintptr(unsafe.Pointer(shared))) | 1
	if code := C.parker_wake_open(C.uintptr_t(bell), C.uint64_t(factor)); code != 0 {
		return syscall.Errno(code)
	}
	ready, scramble = shared, factor
	return nil
}

// acquireFromC follows the taking of a notice or a result. The race detector sees no order in C
// memory, but it does order every cgo call after all earlier ones, the producer's among them.
func acquireFromC() {
	if raceEnabled {
		cReadySet()
	}
}
