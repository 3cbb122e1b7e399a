package spin

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/internal/bubble"
)

// A Mutex guards a few instructions, among which nothing blocks. It wakes nobody, so Unlock is a store and
// is finished with the Mutex at once. A sync.Mutex would sleep whenever another goroutine could run in the
// caller's place, which for so short a wait costs far more than it saves, as in the benchmark's row queue128-8.
type Mutex struct {
	locked atomic.Bool
	wanted atomic.Bool // someone polls: newcomers queue behind it, or a busy user could starve it
	polls  sync.Mutex  // only one goroutine polls, and the others sleep here
}

// A holder that outlasts this many yields has lost its CPU, and may need the poller's.
const (
	yieldsBeforeNaps = 100
	nap              = 20 * time.Microsecond
)

// Lock waits for the Mutex.
func (m *Mutex) Lock() {
	if m.wanted.Load() || !m.locked.CompareAndSwap(false, true) {
		m.lockSlow()
	}
}

// Unlock is for the goroutine that holds the Mutex.
func (m *Mutex) Unlock() { m.locked.Store(false) }

func (m *Mutex) lockSlow() {
	m.polls.Lock()
	defer m.polls.Unlock()
	defer m.wanted.Store(false)
	for yields := 0; m.locked.Load() || !m.locked.CompareAndSwap(false, true); yields++ {
		m.wanted.Store(true)
		if yields < yieldsBeforeNaps || bubble.Inside() { // a nap would move a bubble's clock
			runtime.Gosched()
		} else {
			time.Sleep(nap)
		}
	}
}
