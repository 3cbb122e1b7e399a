package stream_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/stream/internal/caller"
)

var (
	forever = context.Background()
	noWait  = func() context.Context {
		ctx, cancel := context.WithCancel(forever)
		cancel()
		return ctx
	}()
)

func newPort(t testing.TB, capacity int) *stream.Port {
	p, err := stream.NewPort(capacity)
	require.NoError(t, err)
	t.Cleanup(p.Close)
	return p
}

func newFeed(t testing.TB, capacity int, holding string) *stream.Feed {
	f, err := stream.NewFeed(capacity)
	require.NoError(t, err)
	t.Cleanup(f.Close)
	_, err = f.WriteContext(noWait, []byte(holding))
	require.NoError(t, err)
	return f
}

func post(p *stream.Port, message string) int { return caller.Post(p.Token(), []byte(message)).Make() }

// read takes up to n bytes.
func read(f *stream.Feed, n int) string {
	items := make([]byte, n)
	return string(items[:max(0, caller.Read(f.Token(), items, 1, uint(n)).Make())])
}

// A result is a message that was received, or the part of a text that was written.
type result struct {
	text string
	err  error
}

func receive(ctx context.Context, p *stream.Port) result {
	message, err := p.Receive(ctx, nil)
	return result{string(message), err}
}

func write(ctx context.Context, f *stream.Feed, text string) result {
	n, err := f.WriteContext(ctx, []byte(text))
	return result{text[:n], err}
}

// start runs f on a goroutine, and returns a function that waits for its result.
func start[T any](f func() T) func() T {
	done := make(chan T, 1)
	go func() { done <- f() }()
	return func() T { return testkit.Receive("a call to return", done) }
}

// block is start for a call that must wait for C, and returns once it does.
func block[T any](s interface{ Waiting() int }, f func() T) func() T {
	before := s.Waiting()
	finish := start(f)
	testkit.WaitFor("the call to wait", func() bool { return s.Waiting() > before })
	return finish
}

func blockReceive(ctx context.Context, p *stream.Port) func() result {
	return block(p, func() result { return receive(ctx, p) })
}

func blockWrite(ctx context.Context, f *stream.Feed, text string) func() result {
	return block(f, func() result { return write(ctx, f, text) })
}

func blockDrain(ctx context.Context, f *stream.Feed) func() error {
	return block(f, func() error { return f.Drain(ctx) })
}

// queueWrite starts a write behind one that waits, and returns once it waits for its turn.
func queueWrite(ctx context.Context, f *stream.Feed, text string) func() result {
	watched := &watchedContext{ctx, make(chan struct{}, 1)}
	finish := start(func() result { return write(watched, f, text) })
	testkit.Receive("the write to queue", watched.asked)
	return finish
}

// A watchedContext tells when a call asks for its Done channel, which only one that must wait does.
type watchedContext struct {
	context.Context
	asked chan struct{}
}

func (c *watchedContext) Done() <-chan struct{} {
	select {
	case c.asked <- struct{}{}:
	default:
	}
	return c.Context.Done()
}

func awaitLive(n int) {
	testkit.WaitFor("closed streams to be freed", func() bool { return stream.Live() == n })
}
