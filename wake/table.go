//go:build cgo && !windows

package wake

import (
	"errors"
	"fmt"
	"math/bits"
	"sync"
	"sync/atomic"
	"syscall"
)

// MaxTokens is how many open events and pending completions there can be at once.
const MaxTokens = 4_000_000

// ErrTooManyTokens is the error of [NewEvent] and [NewCompletion] when [MaxTokens] are live.
var ErrTooManyTokens = errors.New("wake: 4,000,000 tokens are live: close events, and complete the completions that C never will")

const (
	oneGeneration  = 1 << indexBits
	statusMask     = oneGeneration - 1
	lastGeneration = ^uint64(statusMask)
)

// An owner is the Event or Completion that has a slot.
type owner interface {
	// collect takes what C has left in the slot, if anything. The slot may be another's by now.
	collect()
}

// A lease is one use of a slot.
type lease struct {
	*slot
	name  uint64 // the generation and the index: the token before it is scrambled
	owner owner
}

func (l *lease) token() uint64      { return l.name * scramble }
func (l *lease) index() uint32      { return uint32(l.name & statusMask) }
func (l *lease) generation() uint64 { return l.name &^ statusMask }

func (l *lease) mustHaveBegun() {
	if l.slot == nil {
		panic("wake: use of a zero Event or Completion: make it with NewEvent or NewCompletion")
	}
}

// status is free if the lease has ended.
func (l *lease) status() uint64 {
	state := l.state.Load()
	if state&^statusMask != l.generation() {
		return free
	}
	return state & statusMask &^ armed
}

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
	sync.Mutex
	vacant []uint32
	live   int
}

// begin gives l a slot with the status.
func (l *lease) begin(o owner, status uint64) error {
	index, err := takeSlot()
	if err != nil {
		return err
	}
	c := chunks[index/chunkSlots].Load()
	l.slot, l.owner = &c.slots[index%chunkSlots], o
	l.name = l.state.Load() + oneGeneration + uint64(index)
	c.leases[index%chunkSlots].Store(l)
	l.state.Store(l.generation() | status)
	return nil
}

// end frees the slot, and returns its last status. The owner calls it once.
func (l *lease) end() (status uint64) {
	state, index := l.state.Swap(l.generation()|free), l.index()
	chunks[index/chunkSlots].Load().leases[index%chunkSlots].Store(nil)
	table.Lock()
	table.live--
	if l.generation() != lastGeneration { // or else it retires, so that no token is valid twice
		table.vacant = append(table.vacant, index)
	}
	table.Unlock()
	if state&armed != 0 {
		dismissDispatcher()
	}
	return state & statusMask &^ armed
}

// arm has the dispatcher collect whatever C leaves from now on. What C left earlier, the caller must
// collect afterwards. The owner's lock keeps end away.
func (l *lease) arm() {
	if l.state.Load()&armed == 0 {
		engageDispatcher()
		l.state.Or(armed)
	}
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

// rootsInUse is the part of the roots in which a bit can be set.
func rootsInUse() []atomic.Uint64 {
	const slotsPerRoot = 64 * chunkSlots
	return ready.roots[:(used.Load()+slotsPerRoot-1)/slotsPerRoot]
}

func anyReady() bool {
	roots := rootsInUse()
	for i := range roots {
		if roots[i].Load() != 0 {
			return true
		}
	}
	return false
}

// collectReady empties the ready set, from root to leaf, and reports whether anything was in it. Any
// number of goroutines may do so at once: each answers for the bits that it took.
func collectReady() (found bool) {
	roots := rootsInUse()
	for r := range roots {
		if roots[r].Load() == 0 {
			continue
		}
		found = true
		for root := roots[r].Swap(0); root != 0; root &= root - 1 {
			chunks[r*64+bits.TrailingZeros64(root)].Load().collectReady()
		}
	}
	return found
}

func (c *chunk) collectReady() {
	for branch := c.branch.Swap(0); branch != 0; branch &= branch - 1 {
		b := bits.TrailingZeros64(branch)
		for leaf := c.leaves[b].Swap(0); leaf != 0; leaf &= leaf - 1 {
			if l := c.leases[b*64+bits.TrailingZeros64(leaf)].Load(); l != nil {
				l.owner.collect()
			}
		}
	}
}
