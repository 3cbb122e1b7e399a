package stream_test

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/stream/internal/caller"
)

func TestAReadTakesWholeItemsOnly(t *testing.T) {
	f, items := newFeed(t, 10, "abcdefg"), []byte("---------")
	assert.Equal(t, 2, caller.Read(f.Token(), items, 3, 3).Make())
	assert.Equal(t, "abcdef---", string(items))
	assert.Zero(t, caller.Read(f.Token(), items, 3, 1).Make())
	assert.Equal(t, caller.TooLarge, caller.Read(f.Token(), nil, math.MaxUint, 2).Make())
	assert.Zero(t, caller.Read(f.Token(), nil, 0, 1).Make())
	assert.Zero(t, caller.Read(f.Token(), nil, 1, 0).Make())
	require.NoError(t, write(noWait, f, "hi").err)
	assert.Equal(t, 1, caller.Read(f.Token(), items, 3, math.MaxUint).Make())
	assert.Equal(t, "ghidef---", string(items))
	assert.EqualValues(t, 4, f.Underruns())
}

func TestACopyLargerThanTheFeedReachesC(t *testing.T) {
	const size, count = 6, 20_000
	want := make([]byte, size*count)
	_, _ = rand.NewChaCha8([32]byte{}).Read(want)
	f := newFeed(t, 1001, "")
	got := start(func() []byte { return caller.ReadOnThread(f.Token(), size, count) })
	_, err := io.Copy(f, bytes.NewReader(want))
	require.NoError(t, err)
	require.NoError(t, f.Drain(forever))
	f.Close()
	assert.True(t, bytes.Equal(want, got()))
}

func TestWritesAreNotInterleaved(t *testing.T) {
	const writers, each, size = 6, 20, 700
	f := newFeed(t, 256, "")
	for w := range writers {
		go func() {
			for range each {
				_, err := f.Write(bytes.Repeat([]byte{byte(w)}, size))
				assert.NoError(t, err)
			}
		}()
	}
	for piece := range slices.Chunk(caller.ReadOnThread(f.Token(), 1, writers*each*size), size) {
		require.Equal(t, size, bytes.Count(piece, piece[:1]))
	}
}

func TestADrainDoesNotHoldUpTheWriteThatCompletesAnItem(t *testing.T) {
	f, item := newFeed(t, 4, "ab"), make([]byte, 4)
	first, second := blockDrain(forever, f), blockDrain(forever, f)
	written := blockWrite(forever, f, "cdefgh")
	assert.Equal(t, 1, caller.Read(f.Token(), item, 4, 1).Make())
	assert.Equal(t, result{text: "cdefgh"}, written())
	assert.Equal(t, "efgh", read(f, 4))
	assert.NoError(t, first())
	assert.NoError(t, second())
}

func TestClosingAFeedEndsEveryWaitAndDiscardsTheRest(t *testing.T) {
	for _, callInside := range []bool{false, true} {
		f := newFeed(t, 2, "a")
		leave := func() {}
		if callInside {
			leave = f.HoldACall()
		}
		drained, first, second := blockDrain(forever, f), blockWrite(forever, f, "bc"), queueWrite(forever, f, "d")
		f.Close()
		assert.Equal(t, result{"b", stream.ErrClosed}, first())
		assert.Equal(t, result{"", stream.ErrClosed}, second())
		assert.Equal(t, result{"", stream.ErrClosed}, write(forever, f, ""))
		assert.ErrorIs(t, drained(), stream.ErrClosed)
		assert.Equal(t, caller.Closed, caller.Read(f.Token(), make([]byte, 1), 1, 1).Make())
		leave()
		awaitLive(0)
	}
}

func TestAReadThatOverlapsAnotherFindsNothing(t *testing.T) {
	f := newFeed(t, 2, "ab")
	leave := f.HoldACall()
	assert.Empty(t, read(f, 2))
	leave()
	assert.Equal(t, "ab", read(f, 2))
}
