//go:build cgo

package wake

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/cpu"
)

// MaxTokens is how many open events and pending completions there can be at once.
const MaxTokens = 4_000_000

// ErrTooManyTokens is the error of [NewEvent] and [NewCompletion] when [MaxTokens] are live.
var ErrTooManyTokens = errors.New("wake: 4,000,000 tokens are live: close events, and complete the completions that C never will")

type chunk struct {
	*sharedChunk
	leases [chunkSlots]atomic.Pointer[lease] // which keeps the owners alive
}

var (
	ready  *readySet // set before the first chunk is added
	chunks [maxChunks]atomic.Pointer[chunk]
	used   atomic.Uint32 // how many slots have ever been leased
)

var table struct {
	_ cpu.CacheLinePad
	sync.Mutex
	vacant []uint32
	live   int
	_      cpu.CacheLinePad
}

func takeSlot() (index uint32, err error) {
	table.Lock()
	defer table.Unlock()
	if len(table.vacant) == 0 && used.Load() > 0 && (used.Load()%64 == 0 || table.live == MaxTokens) {
		// Completions that nobody waits for have no dispatcher to free their slots.
		table.Unlock()
		collectReady()
		table.Lock()
	}
	if table.live == MaxTokens {
		return 0, ErrTooManyTokens
	}
	if last := len(table.vacant) - 1; last >= 0 {
		index, table.vacant = table.vacant[last], table.vacant[:last]
	} else if index, err = addSlot(); err != nil {
		return 0, err
	}
	table.live++
	return index, nil
}

// returnSlot does not reuse a slot that is worn out, so that no token is valid twice.
func returnSlot(index uint32, wornOut bool) {
	table.Lock()
	defer table.Unlock()
	table.live--
	if !wornOut {
		table.vacant = append(table.vacant, index)
	}
}

func addSlot() (uint32, error) {
	if ready == nil {
		if err := installBell(); err != nil {
			return 0, err
		}
		ready = cReadySet()
	}
	index := used.Load()
	if index%chunkSlots == 0 {
		shared := cGrow()
		if shared == nil {
			return 0, fmt.Errorf("wake: cannot grow the table of tokens: %w", syscall.ENOMEM)
		}
		chunks[index/chunkSlots].Store(&chunk{sharedChunk: shared})
	}
	used.Store(index + 1)
	return index, nil
}
