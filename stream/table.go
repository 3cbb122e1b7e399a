//go:build cgo

package stream

import (
	"errors"
	"math/rand/v2"
	"sync"
	"unsafe"
)

// MaxStreams is how many ports and feeds there can be at once. A port that C has closed counts until Go
// has closed it too, or has had ErrClosed from it.
const MaxStreams = 100_000

// ErrTooManyStreams is the error of [NewPort] and [NewFeed] when there are [MaxStreams] already.
var ErrTooManyStreams = errors.New("stream: 100,000 ports and feeds are open: close those that are no longer used")

var errNoMemory = errors.New("stream: the system refused the memory: ask for a smaller capacity, or close other streams")

// A lease is one use of a slot.
type lease struct {
	slot  *slot
	token uint64
}

func (l lease) generation() uint64 { return l.token &^ (oneGeneration - 1) }

var table struct {
	sync.Mutex
	vacant      []lease // the next use of each slot that has none now
	slots, live int
}

func takeSlot() (lease, error) {
	table.Lock()
	defer table.Unlock()
	if table.live == MaxStreams {
		return lease{}, ErrTooManyStreams
	}
	if len(table.vacant) == 0 {
		chunk := cGrow()
		if chunk == nil {
			return lease{}, errNoMemory
		}
		for i := range chunk {
			table.vacant = append(table.vacant, lease{&chunk[i], firstGeneration(&chunk[i]) + uint64(table.slots)})
			table.slots++
		}
	}
	last := len(table.vacant) - 1
	l := table.vacant[last]
	table.vacant = table.vacant[:last]
	table.live++
	return l, nil
}

// firstGeneration has 42 random bits, so that neither a number near a token nor a token from another copy
// of the package is valid here. The address tells apart two copies whose runtimes drew the same seed.
func firstGeneration(s *slot) uint64 {
	const span = 1 << 42
	return (span + (rand.Uint64()+uint64(uintptr(unsafe.Pointer(s))))%span) * oneGeneration
}

// returnSlot drops a slot whose generations have run out, so that no token is valid twice.
func returnSlot(l lease) {
	table.Lock()
	defer table.Unlock()
	table.live--
	if next := l.token + oneGeneration; next > l.token {
		table.vacant = append(table.vacant, lease{l.slot, next})
	}
}
