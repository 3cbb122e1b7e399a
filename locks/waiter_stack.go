package locks

import (
	"sync"
	"sync/atomic"

	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/waiter"
)

// waiterStack is a Treiber stack of those who wait for something that happens once. Pushing and
// opening are lock-free.
type waiterStack struct {
	top  atomic.Pointer[stacked] // opened, once it has happened
	size atomic.Int64

	sweeping  sync.Mutex // two sweeps at once could link a removed entry back in
	abandoned int64      // since the last sweep
}

type stacked struct {
	waiter.Waiter
	next atomic.Pointer[stacked]
	gone atomic.Bool
}

var opened = new(stacked)

func (s *waiterStack) open() {
	for entry := s.top.Swap(opened); entry != nil; entry = entry.next.Load() {
		if !entry.gone.Load() {
			entry.Wake()
		}
	}
}

// await waits until happened reports true, which it must do before open is called. Once it does, no
// error is returned.
func (s *waiterStack) await(happened func() bool, blocker any, limit *waiter.Limit) error {
	return s.awaitHeld(happened, blocker, nil, limit)
}

// awaitHeld is await for something that one thread is to bring about, which the deadlock search follows.
func (s *waiterStack) awaitHeld(happened func() bool, blocker any, held thread.Held, limit *waiter.Limit) error {
	entry := new(stacked)
	entry.Init()
	entry.WaitsFor(held)
	defer entry.Finish()
	s.push(entry)
	for !happened() {
		if err := entry.Sleep(blocker, limit); err != nil {
			if !happened() {
				s.abandon(entry)
				return err
			}
			entry.Overrule(err)
		}
	}
	return nil
}

func (s *waiterStack) push(entry *stacked) {
	for top := s.top.Load(); top != opened; top = s.top.Load() {
		entry.next.Store(top)
		if s.top.CompareAndSwap(top, entry) {
			s.size.Add(1)
			return
		}
	}
}

// abandon sweeps only when half of the entries are gone, so that each pays for a constant share.
// A sweep only skips entries that are gone, so an open that walks beside it misses nobody.
func (s *waiterStack) abandon(entry *stacked) {
	entry.gone.Store(true)
	s.sweeping.Lock()
	defer s.sweeping.Unlock()
	if s.abandoned++; 2*s.abandoned < s.size.Load() {
		return
	}
	s.abandoned = 0
	link := &s.top
	for entry := link.Load(); entry != nil; {
		next := entry.next.Load()
		if entry.gone.Load() && link.CompareAndSwap(entry, next) {
			s.size.Add(-1)
		} else {
			link = &entry.next
		}
		entry = next
	}
}
