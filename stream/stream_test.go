package stream_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/stream/internal/caller"
	"github.com/go-parker/parker/wake"
)

func TestCapacitiesPastTheLimitsAreRefused(t *testing.T) {
	for _, capacity := range []int{math.MinInt, -1, 0, stream.MaxCapacity + 1, math.MaxInt} {
		p, err := stream.NewPort(capacity)
		assert.ErrorContains(t, err, "is not from 1 to 1073741824")
		assert.Nil(t, p)
		f, err := stream.NewFeed(capacity)
		assert.ErrorContains(t, err, "is not from 1 to 1073741824")
		assert.Nil(t, f)
	}
}

func TestTheLargestPortWorks(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a gigabyte")
	}
	p := newPort(t, stream.MaxCapacity)
	pastTheSlack := strings.Repeat("x", stream.MaxCapacity/32+1)
	require.Zero(t, post(p, pastTheSlack))
	assert.Equal(t, caller.Full, caller.PostClaiming(p.Token(), nil, stream.MaxCapacity).Make())
	assert.True(t, receive(noWait, p) == result{text: pastTheSlack})
}

func TestOneStreamTooManyIsRefused(t *testing.T) {
	testkit.InChild(t, func() {
		var last *stream.Port
		for range stream.MaxStreams {
			last = newPort(t, 1)
		}
		_, err := stream.NewFeed(1)
		assert.ErrorIs(t, err, stream.ErrTooManyStreams)
		require.Zero(t, post(last, "x"))
		last.Close()
		newFeed(t, 1, "")
		assert.Equal(t, result{text: "x"}, receive(noWait, last))
	})
}

func TestOtherNumbersAreRefusedAndTouchNothing(t *testing.T) {
	oldPort, oldFeed := newPort(t, 8), newFeed(t, 8, "")
	oldFeed.Close()
	oldPort.Close()
	p, f := newPort(t, 8), newFeed(t, 8, "a") // in the same slots
	event, err := wake.NewEvent()
	require.NoError(t, err)
	defer event.Close()
	completion, err := wake.NewCompletion()
	require.NoError(t, err)

	strangers := []uint64{0, 1, math.MaxUint64, oldPort.Token(), oldFeed.Token(), event.Token(), completion.Token()}
	for _, token := range []uint64{p.Token(), f.Token()} {
		assert.False(t, caller.WakeAccepts(token))
		strangers = append(strangers, token+1, token-1, token%(1<<32), token>>32)
		for bit := range 64 {
			strangers = append(strangers, token^1<<bit)
		}
	}
	for _, token := range append(strangers, f.Token()) {
		assert.Equal(t, caller.Closed, caller.Post(token, nil).Make())
		assert.Equal(t, caller.Closed, caller.ClosePort(token).Make())
	}
	for _, token := range append(strangers, p.Token()) {
		assert.Equal(t, caller.Closed, caller.Read(token, make([]byte, 1), 1, 1).Make())
	}
	assert.Equal(t, canceled, receive(noWait, p))
	assert.Equal(t, "a", read(f, 1))
	assert.Zero(t, p.Dropped()+f.Underruns())
	assert.Error(t, event.Wait(noWait))
	assert.True(t, completion.Complete(0))
}

func TestASlotWhoseGenerationsHaveRunOutIsNotUsedAgain(t *testing.T) {
	newPort(t, 1).Close()
	stream.AgeNextSlot()
	last := newPort(t, 1)
	assert.Zero(t, post(last, "x"))
	last.Close()
	assert.NotEqual(t, last.Token()%(1<<20), newPort(t, 1).Token()%(1<<20))
}

func TestTheBufferStaysUntilTheLastCallHasLeft(t *testing.T) {
	p := newPort(t, 8)
	require.Zero(t, post(p, "x"))
	leave := p.HoldACall()
	p.Close()
	assert.Equal(t, caller.Closed, post(p, "y"))
	assert.Equal(t, result{text: "x"}, receive(noWait, p))
	assert.Equal(t, canceled, receive(noWait, p), "the call may yet post")
	assert.Equal(t, 1, stream.Live())
	leave()
	awaitLive(0)
	assert.Equal(t, result{err: stream.ErrClosed}, receive(noWait, p))
}

func TestCallsKeepErrno(t *testing.T) {
	p, f := newPort(t, 8), newFeed(t, 8, "a")
	received, drained := blockReceive(forever, p), blockDrain(forever, f)
	for _, call := range []caller.Call{caller.Post(p.Token(), nil), caller.Read(f.Token(), make([]byte, 1), 1, 1), caller.ClosePort(p.Token()), caller.Post(0, nil)} {
		assert.True(t, call.KeepsErrno())
	}
	assert.NoError(t, received().err)
	assert.NoError(t, drained())
}

func TestMisuseNamesItsCure(t *testing.T) {
	var p stream.Port
	var f stream.Feed
	for _, use := range []func(){
		p.Close, func() { p.Token() }, func() { p.Dropped() }, func() { receive(forever, &p) },
		f.Close, func() { f.Token() }, func() { f.Underruns() }, func() { write(forever, &f, "") }, func() { _ = f.Drain(forever) },
	} {
		assert.PanicsWithValue(t, "stream: use of a zero Port or Feed: make it with NewPort or NewFeed", use)
	}
	port, feed := newPort(t, 1), newFeed(t, 1, "")
	for _, use := range []func(){func() { receive(nil, port) }, func() { write(nil, feed, "") }, func() { _ = feed.Drain(nil) }} { //nolint:staticcheck // the misuse
		assert.PanicsWithValue(t, "stream: the context is nil: pass context.Background()", use)
	}
}
