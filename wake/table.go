//go:build cgo

package wake

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"syscall"
)

// MaxTokens is how many open events and pending completions there can be at once.
const MaxTokens = 4_000_000

// ErrTooManyTokens is the error of [NewEvent] and [NewCompletion] when [MaxTokens] are live.
var ErrTooManyTokens = errors.New("wake: 4,000,000 tokens are live: close events, and complete the completions that C never will")

// A slot is the home of one token at a time.
type slot struct {
	*sharedSlot
	index uint32

	mu      sync.Mutex    // guards the rest, the owner's fields, and Go's changes to the state
	owner   owner         // nil while the slot is free; this keeps the owner alive
	sleeper chan struct{} // lent by a completion's first waiter, which spares most of them a channel
}

type chunk struct {
	*sharedChunk
	slots [chunkSlots]slot
}

var (
	chunks     [maxChunks]atomic.Pointer[chunk]
	chunkCount atomic.Uint32

	recent  sync.Pool     // slots that were free lately: a hint, which may be stale and may forget any
	freed   atomic.Bool   // whether a slot was freed since the search last began a lap
	wornOut atomic.Uint32 // slots that have used every generation, and no longer count
)

// search goes round the first size slots, and found counts the free ones that it met on this lap.
var search struct {
	sync.Mutex
	next, size, found uint32
}

// findSlot offers slots to take until it accepts one. Only when the hints run out do callers share a lock.
func findSlot(take func(*slot) bool) error {
	for hint := recent.Get(); hint != nil; hint = recent.Get() {
		if take(hint.(*slot)) {
			return nil
		}
	}
	collectReady() // which frees the slots of completions that nobody waits for
	search.Lock()
	defer search.Unlock()
	for {
		if search.next == search.size && !endLap() {
			return ErrTooManyTokens
		}
		if search.next/chunkSlots == chunkCount.Load() {
			if err := addChunk(); err != nil {
				return err
			}
		}
		s := &chunks[search.next/chunkSlots].Load().slots[search.next%chunkSlots]
		if search.next++; take(s) {
			search.found++
			return nil
		}
	}
}

// endLap starts another lap, or adds slots if the last found so few that it did not pay. It reports false
// if neither can help.
func endLap() bool {
	switch limit := MaxTokens + wornOut.Load(); {
	case freed.Load() && (search.found > search.size/4 || search.size == limit):
		freed.Store(false)
		search.next = 0
	case search.size < limit:
		search.size = min(search.size+search.size/2+64, limit)
	default:
		return false
	}
	search.found = 0
	return true
}

func addChunk() error {
	count := chunkCount.Load()
	if ready == nil {
		if err := installBell(); err != nil {
			return err
		}
	}
	shared := cGrow()
	if shared == nil {
		return fmt.Errorf("wake: cannot grow the table of tokens: %w", syscall.ENOMEM)
	}
	c := &chunk{sharedChunk: shared}
	for i := range uint32(chunkSlots) {
		c.slots[i].sharedSlot, c.slots[i].index = &shared.slots[i], count*chunkSlots+i
	}
	chunks[count].Store(c)
	chunkCount.Store(count + 1)
	return nil
}
