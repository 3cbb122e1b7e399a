//go:build cgo

package stream

import (
	"context"

	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/internal/unbubbled"
)

// A Feed carries bytes from Go to a C thread, which takes them with parker_read. C reads whole items of a
// size that it chooses, such as audio frames, however the writes were cut. A feed is an [io.Writer]. Any
// number of goroutines may use it at once, and one write is never interleaved with another.
//
// Make one with [NewFeed]; the zero value is not usable.
type Feed struct {
	s    stream
	turn chan struct{} // full while a write is under way
}

// A feed's lines. A writer waits only while the feed is full, when those who drain it need no notice.
const (
	writerLine = iota
	drainLine
	feedLines
)

// NewFeed returns an open feed that holds exactly capacity bytes, from 1 to [MaxCapacity]. That is how far
// Go can run ahead of C: more rides out longer pauses, and less makes a change heard sooner.
func NewFeed(capacity int) (*Feed, error) {
	f := new(Feed)
	if err := f.s.open(openFeed, capacity, capacity, 0, feedLines); err != nil {
		return nil, err
	}
	unbubbled.Do(func() { f.turn = make(chan struct{}, 1) })
	return f, nil
}

// Token returns the number that C passes to parker_read.
func (f *Feed) Token() uint64 {
	f.s.mustBeMade()
	return f.s.token
}

// Write is [Feed.WriteContext] with a context that never ends.
func (f *Feed) Write(p []byte) (int, error) { return f.WriteContext(context.Background(), p) }

// WriteContext copies p into the feed, and waits for room as often as it must. p may be larger than the
// capacity. It returns how many bytes it copied, and [ErrClosed] or ctx.Err() if it had to stop. Room that
// is there at the call beats a context that has ended, unless another write is under way.
//
// A write that stops early may stop in the middle of one of C's items. Write the rest of that item next,
// or C will see every later one shifted.
func (f *Feed) WriteContext(ctx context.Context, p []byte) (n int, err error) {
	s := &f.s
	s.mustBeMade()
	mustHaveContext(ctx)
	waited, err := f.takeTurn(ctx)
	if err != nil {
		return 0, err
	}
	defer func() { <-f.turn }()
	s.mu.Lock()
	defer s.mu.Unlock()

	var room int
	ready := func() bool {
		open := s.slot.isOpen()
		room = len(s.ring) - s.unread()
		return !open || room > 0 || len(p) == 0
	}
	for ; ; waited = true {
		if waited || !ready() {
			if err := s.await(ctx, &s.lines[writerLine], ready); err != nil {
				return n, err
			}
		}
		if s.closing {
			return n, ErrClosed
		}
		if n += f.put(p[n:][:min(room, len(p)-n)]); n == len(p) {
			return n, nil
		}
	}
}

func (f *Feed) takeTurn(ctx context.Context) (waited bool, err error) {
	select {
	case f.turn <- struct{}{}:
		return false, nil
	default:
	}
	select {
	case f.turn <- struct{}{}:
		return true, nil
	case <-ctx.Done():
		return true, contexts.Err(ctx)
	}
}

func (f *Feed) put(p []byte) int {
	s := &f.s
	first, second := span(s.ring, s.offset, len(p))
	copy(second, p[copy(first, p):])
	s.advance(len(p))
	orderWithC()
	s.slot.tail.Add(uint64(len(p)))
	return len(p)
}

// Drain waits until the feed is empty, because C has read all that was written. It returns [ErrClosed] if
// the feed was closed with bytes unread, or ctx.Err() if ctx ends first. C never reads a part of an item,
// so a feed that ends in one does not drain.
func (f *Feed) Drain(ctx context.Context) error {
	s := &f.s
	s.mustBeMade()
	mustHaveContext(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	if ready := func() bool { return !s.slot.isOpen() || s.unread() == 0 }; !ready() {
		if err := s.await(ctx, &s.lines[drainLine], ready); err != nil {
			return err
		}
	}
	if s.unread() > 0 {
		return ErrClosed
	}
	orderWithC()
	return nil
}

// Underruns returns how many reads got fewer items than they asked for. That includes the reads before
// the first write and after the last.
func (f *Feed) Underruns() uint64 { return f.s.misses() }

// Close ends every wait, refuses further reads and writes, and discards what C has not read. Call
// [Feed.Drain] first if C is to have all of it. The buffer is freed once no C call is using it. Close does
// not wait for C, and closing again does nothing.
func (f *Feed) Close() { f.s.close() }
