package spin

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/internal/bubble"
)

// A Mutex guards a few instructions, among which nothing blocks. It wakes nobody, so Unlock is one step and
// is finished with the Mutex at once. A sync.Mutex would sleep whenever another goroutine could run in the
// caller's place, which for so short a wait costs far more than it saves, as in the benchmark's row queue128-8.
type Mutex struct {
	state atomic.Uint32
	polls sync.Mutex // only one goroutine polls, and the others sleep here
}

const (
	locked = 1 << iota
	wanted // someone polls: newcomers queue behind it, or a busy user could starve it
)

// A holder that outlasts this many yields has lost its CPU, and may need the poller's.
const (
	yieldsBeforeNaps = 100
	nap              = 20 * time.Microsecond
)

// Lock waits for the Mutex.
func (m *Mutex) Lock() {
	if !m.state.CompareAndSwap(0, locked) {
		m.lockSlow()
	}
}

// Unlock is for the goroutine that holds the Mutex.
func (m *Mutex) Unlock() { m.state.And(^uint32(locked)) }

func (m *Mutex) lockSlow() {
	m.polls.Lock()
	defer m.polls.Unlock()
	m.state.Or(wanted)
	for yields := 0; !m.state.CompareAndSwap(wanted, locked); yields++ {
		if yields < yieldsBeforeNaps || bubble.Inside() { // a nap would move a bubble's clock
			runtime.Gosched()
		} else {
			time.Sleep(nap)
		}
	}
}
