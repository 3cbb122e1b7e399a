//go:build cgo

package wake

import (
	"context"
	"sync"

	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/unbubbled"
)

// newChannel makes a channel with room for one, which the dispatcher may use.
func newChannel() (ch chan struct{}) {
	unbubbled.Do(func() { ch = make(chan struct{}, 1) })
	return ch
}

// A bubbleRoom is where goroutines of a bubble wait for an Event or Completion that was made in it, for
// as long as C cannot know the token. They block durably there, so the bubble's clock advances. It is
// nil for a value that was made outside.
type bubbleRoom struct {
	mu      sync.Mutex
	shut    bool
	waiters map[chan struct{}]struct{} // each channel is made by its waiter, and leaves with it
}

func newBubbleRoom() *bubbleRoom {
	if !bubble.Inside() {
		return nil
	}
	return &bubbleRoom{waiters: map[chan struct{}]struct{}{}}
}

// wait returns true once try has. It returns false if ctx has ended or the caller must wait elsewhere.
func (r *bubbleRoom) wait(ctx context.Context, try func() bool) bool {
	if r == nil || !bubble.Inside() {
		return false
	}
	changed := make(chan struct{}, 1)
	defer r.leave(changed)
	for r.enter(changed) {
		if try() {
			return true
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return false
		}
	}
	return false
}

func (r *bubbleRoom) enter(changed chan struct{}) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.shut {
		r.waiters[changed] = struct{}{}
	}
	return !r.shut
}

func (r *bubbleRoom) leave(changed chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.waiters, changed)
}

// mustBeWakeable turns what would be a fatal error of the runtime into a panic.
func (r *bubbleRoom) mustBeWakeable() {
	if r == nil || bubble.Inside() {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.waiters) > 0 {
		panic("wake: a synctest bubble waits for this value, and the caller is outside it: call Token in the bubble first")
	}
}

// wakeAll has every waiter try again.
func (r *bubbleRoom) wakeAll() {
	if r != nil {
		r.empty(false)
	}
}

// close sends every waiter, now and later, to wait elsewhere.
func (r *bubbleRoom) close() {
	if r != nil {
		r.mustBeWakeable()
		r.empty(true)
	}
}

func (r *bubbleRoom) empty(shut bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.shut = r.shut || shut
	for changed := range r.waiters {
		changed <- struct{}{}
	}
	clear(r.waiters)
}
