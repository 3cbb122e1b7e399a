package stream_test

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/stream/internal/caller"
)

// forEachEnding runs a test with an honest context and with one whose Err stays nil, many times each.
func forEachEnding(test func(ctx context.Context, end func())) {
	for range 50 {
		test(context.WithCancel(forever))
		test(testkit.LyingContext())
	}
}

var canceled = result{err: context.Canceled}

func TestAReceiveWhoseContextEndedFirstLeavesTheMessage(t *testing.T) {
	p := newPort(t, 8)
	forEachEnding(func(ctx context.Context, end func()) {
		quitter := blockReceive(ctx, p)
		end()
		require.Zero(t, post(p, "x"))
		require.Equal(t, canceled, quitter())
		require.Equal(t, result{text: "x"}, receive(ctx, p))
		require.Equal(t, canceled, receive(ctx, p))
	})
	forEachEnding(func(ctx context.Context, end func()) {
		quitter, next := blockReceive(ctx, p), blockReceive(forever, p)
		end()
		require.Zero(t, post(p, "x"))
		require.Equal(t, canceled, quitter())
		require.Equal(t, result{text: "x"}, next())
	})
}

func TestAWriteWhoseContextEndedFirstLeavesTheRoom(t *testing.T) {
	f := newFeed(t, 1, "a")
	forEachEnding(func(ctx context.Context, end func()) {
		quitter, queuedQuitter, next := blockWrite(ctx, f, "x"), queueWrite(ctx, f, "y"), queueWrite(forever, f, "a")
		end()
		require.Equal(t, "a", read(f, 1))
		require.Equal(t, canceled, quitter())
		require.Equal(t, canceled, queuedQuitter())
		require.Equal(t, result{text: "a"}, next())
	})
}

func TestAQueuedWriteGivesUpWithoutWaitingForItsTurn(t *testing.T) {
	f := newFeed(t, 1, "a")
	blockWrite(forever, f, "b")
	forEachEnding(func(ctx context.Context, end func()) {
		quitter := queueWrite(ctx, f, "x")
		require.Equal(t, 1, f.Waiting(), "the first write still has the turn")
		end()
		require.Equal(t, canceled, quitter())
	})
}

// lateContext has ended by its second Done, as if that had happened just as the write got its turn.
type lateContext struct {
	context.Context
	asked bool
}

func (c *lateContext) Done() <-chan struct{} {
	if c.asked {
		return noWait.Done()
	}
	c.asked = true
	return nil
}

func TestAWriteThatWaitedForItsTurnLooksAtItsContextAgain(t *testing.T) {
	f := newFeed(t, 2, "ab")
	first, quitter := blockWrite(forever, f, "c"), queueWrite(&lateContext{Context: forever}, f, "x")
	require.Equal(t, "ab", read(f, 2))
	assert.Equal(t, result{text: "c"}, first())
	assert.Equal(t, canceled, quitter())
}

func TestADrainWhoseContextEndedFirstSaysSo(t *testing.T) {
	f := newFeed(t, 1, "")
	forEachEnding(func(ctx context.Context, end func()) {
		require.NoError(t, write(forever, f, "a").err)
		quitter, next := blockDrain(ctx, f), blockDrain(forever, f)
		end()
		require.Equal(t, "a", read(f, 1))
		require.ErrorIs(t, quitter(), context.Canceled)
		require.NoError(t, next())
	})
}

// Under -race, only the stream orders each plain write before the read on the other goroutine.
func TestWhatIsHandedOverIsOrdered(t *testing.T) {
	var beforePost, beforeWrite, beforeRead int
	p, f := newPort(t, 8), newFeed(t, 8, "")
	other := start(func() int {
		beforePost = 1
		post(p, "x")
		for read(f, 1) == "" { //nolint:revive // polling, as C does
		}
		seen := beforeWrite
		beforeRead = 3
		read(f, 1)
		return seen
	})
	for receive(noWait, p).err != nil { //nolint:revive // a wait would let package wake give the order
	}
	assert.Equal(t, 1, beforePost)
	beforeWrite = 2
	require.NoError(t, write(noWait, f, "ab").err)
	// WaitFor pauses. A bare loop makes so many steps that the race detector may forget beforeWrite.
	testkit.WaitFor("the feed to be read", func() bool { return f.Drain(noWait) == nil })
	assert.Equal(t, 3, beforeRead)
	assert.Equal(t, 2, other())
}

// exercise has every kind of wait happen, with C's side on a goroutine of the caller's bubble, if any.
func exercise(t *testing.T, p *stream.Port, f *stream.Feed) {
	done := make(chan string)
	go func() {
		caller.PostFromThreads(p.Token(), 1, 100)
		done <- string(caller.ReadOnThread(f.Token(), 1, 8))
	}()
	for range 100 {
		require.NoError(t, receive(t.Context(), p).err)
	}
	go func() { done <- write(t.Context(), f, "aaaa").text }()
	require.NoError(t, write(t.Context(), f, "aaaa").err)
	require.NoError(t, f.Drain(t.Context()))
	assert.Equal(t, "aaaaaaaaaaaa", <-done+<-done)
}

func TestStreamsWorkInAndAcrossBubbles(t *testing.T) {
	outside := t
	var p *stream.Port
	var f *stream.Feed
	synctest.Test(t, func(t *testing.T) {
		p, f = newPort(outside, 64), newFeed(outside, 1, "")
		exercise(t, p, f)
	})
	exercise(t, p, f)
	synctest.Test(t, func(t *testing.T) { exercise(t, p, f) })

	received, leave := blockReceive(forever, p), f.HoldACall()
	synctest.Test(t, func(*testing.T) { // which could not end if Close left a goroutine in it
		p.Close()
		f.Close()
	})
	assert.ErrorIs(t, received().err, stream.ErrClosed)
	leave()
	awaitLive(0)
}

// endsAsTheWaitBegins runs end when a wait first asks for its channel.
type endsAsTheWaitBegins struct {
	context.Context
	end func()
}

func (c endsAsTheWaitBegins) Done() <-chan struct{} {
	c.end()
	return c.Context.Done()
}

func TestAContextThatEndedFirstWinsBeforeTheWaitSleeps(t *testing.T) {
	p := newPort(t, 64)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	end := sync.OnceFunc(func() {
		cancel()
		require.Zero(t, post(p, "late"))
	})
	require.ErrorIs(t, receive(endsAsTheWaitBegins{ctx, end}, p).err, context.Canceled)
	require.NoError(t, receive(noWait, p).err, "the message stays")
}
