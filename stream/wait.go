//go:build cgo

package stream

import (
	"context"
	"errors"
	"fmt"

	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/wake"
)

// A line is the goroutines that wait for the same thing, so that a wake-up may go to any one of them.
//
// C notifies only the first of a stream's lines that has somebody in it. Whoever leaves a line, for
// whatever reason, wakes the next waiter, since it may have used up a notice that was meant for several.
type line struct {
	event   *wake.Event
	token   uint64
	waiting int
}

func (s *stream) openLines(n int) error {
	for range n {
		event, err := wake.NewEvent()
		if err != nil {
			return fmt.Errorf("stream: %w", err)
		}
		s.lines = append(s.lines, line{event: event, token: event.Token()})
	}
	return nil
}

func (s *stream) closeLines() {
	for _, l := range s.lines {
		l.event.Close()
	}
}

// announce tells C which line to notify, and returns it, or nil if nobody waits.
func (s *stream) announce() *line {
	for i := range s.lines {
		if l := &s.lines[i]; l.waiting > 0 {
			s.slot.sleeper.Store(l.token)
			return l
		}
	}
	s.slot.sleeper.Store(0)
	return nil
}

func (s *stream) wakeNext() {
	if l := s.announce(); l != nil {
		l.event.Notify()
	}
}

// await waits in the line until ready reports true, and lets go of s.mu while it sleeps. ready must read
// the slot's state before anything else: see parker_stream.c.
//
// The context is looked at after ready, so that a wait never takes what came after its context ended.
func (s *stream) await(ctx context.Context, l *line, ready func() bool) error {
	done := ctx.Done()
	l.waiting++
	defer func() {
		l.waiting--
		s.wakeNext()
	}()
	s.announce()
	for {
		found := ready()
		if contexts.IsClosed(done) {
			return contexts.Err(ctx)
		}
		if found {
			return nil
		}
		if err := s.sleep(ctx, l); err != nil && !errors.Is(err, wake.ErrClosed) {
			return err
		}
	}
}

func (s *stream) sleep(ctx context.Context, l *line) error {
	s.mu.Unlock()
	defer s.mu.Lock()
	return l.event.Wait(ctx)
}

func mustHaveContext(ctx context.Context) {
	if ctx == nil {
		panic("stream: the context is nil: pass context.Background()")
	}
}
