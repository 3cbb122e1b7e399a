//go:build cgo

package stream

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/go-parker/parker/internal/unbubbled"
)

// MaxCapacity is the largest capacity of a port or a feed, in bytes.
const MaxCapacity = 1 << 30

// ErrClosed is the error of a closed [Feed], and of a closed [Port] that has no more messages.
var ErrClosed = errors.New("stream: closed")

// A stream is what ports and feeds have in common: a ring that is shared with C, and its lifetime.
type stream struct {
	token uint64

	// mu guards the rest, and Go's use of the ring. Nobody sleeps with it, and C never takes it.
	mu       sync.Mutex
	slot     *slot
	ring     []byte
	headers  []uint32 // nil in a feed
	offset   int      // where in the ring Go reads or writes next
	withheld int      // bytes that a port has received and not yet added to the head
	lines    []line
	closing  bool // Close has been called
	detached bool // the slot and the ring are copies in Go's memory, and C's are given back
}

func (s *stream) open(kind uint64, capacity, ringSize, headerCount, lines int) error {
	if capacity < 1 || capacity > MaxCapacity {
		return fmt.Errorf("stream: a capacity of %d bytes is not from 1 to %d", capacity, MaxCapacity)
	}
	l, err := takeSlot()
	if err != nil {
		return err
	}
	if err = s.openLines(lines); err == nil {
		if s.ring, s.headers = cOpen(l.slot, l.generation()|kind, capacity, ringSize, headerCount); s.ring != nil {
			s.slot, s.token = l.slot, l.token
			return nil
		}
		err = errNoMemory
	}
	s.closeLines()
	returnSlot(l)
	return err
}

func (s *stream) mustBeMade() {
	if s.token == 0 {
		panic("stream: use of a zero Port or Feed: make it with NewPort or NewFeed")
	}
}

func (s *stream) misses() uint64 {
	s.mustBeMade()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.slot.misses.Load()
}

// close does not wait for the calls that are inside, since their threads may be stopped for ever.
func (s *stream) close() {
	s.mustBeMade()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closing {
		return
	}
	s.closing = true
	orderWithC()
	s.slot.state.And(^uint64(openPort | openFeed))
	if !s.detachIfVacated() {
		s.wakeNext()
		unbubbled.Do(func() { go s.detachLater() })
	}
}

// detachLater polls, because the last call may not free memory, and its one notice is for a receiver.
func (s *stream) detachLater() {
	for pause, done := 50*time.Microsecond, false; !done; pause = min(2*pause, time.Second) {
		time.Sleep(pause)
		s.mu.Lock()
		done = s.detachIfVacated()
		s.mu.Unlock()
	}
}

// detachIfVacated gives C's memory back if the stream is closed and the last call has left, and reports
// whether that has happened. The copies let every method go on as before, and the collector frees them.
func (s *stream) detachIfVacated() bool {
	if s.detached || !s.slot.isVacated() {
		return s.detached
	}
	shared, ring := s.slot, s.ring
	s.slot, s.ring, s.detached = new(slot), nil, true
	s.slot.head.Store(shared.head.Load())
	s.slot.tail.Store(shared.tail.Load())
	s.slot.misses.Store(shared.misses.Load())
	if s.headers != nil { // a port keeps its messages, and one empty cell to end them
		s.ring = unwrap(ring, s.offset, s.unread(), cellSize)
		s.headers = unwrap(s.headers, s.offset/cellSize, s.unread()/cellSize, 1)
		s.offset = 0
	}
	cFree(ring)
	returnSlot(lease{shared, s.token})
	s.closeLines()
	return true
}

// unread is how many bytes of the ring are in use.
func (s *stream) unread() int { return int(s.slot.tail.Load()-s.slot.head.Load()) - s.withheld }

// advance moves the offset on by n bytes.
func (s *stream) advance(n int) {
	if s.offset -= len(s.ring) - n; s.offset < 0 { // in this order, the sum cannot overflow 32 bits
		s.offset += len(s.ring)
	}
}

// span returns the n elements of a ring that begin at the offset. They have a second part if they wrap.
func span[T any](ring []T, offset, n int) (first, second []T) {
	first = ring[offset:]
	first = first[:min(n, len(first))]
	return first, ring[:n-len(first)]
}

// unwrap returns a copy of a span, with some zeros after it.
func unwrap[T any](ring []T, offset, n, zeros int) []T {
	first, second := span(ring, offset, n)
	return slices.Concat(first, second, make([]T, zeros))
}
