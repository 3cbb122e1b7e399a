package stream_test

import (
	"bytes"
	"math"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/stream/internal/caller"
)

func TestReceiveAppendsAndKeepsBufOnAnError(t *testing.T) {
	p := newPort(t, 64)
	require.Zero(t, post(p, "b"))
	require.Zero(t, caller.Post(p.Token(), nil).Make())
	buf := []byte("a")
	for _, want := range []error{nil, nil, noWait.Err()} {
		var err error
		buf, err = p.Receive(noWait, buf)
		assert.Equal(t, result{"ab", want}, result{string(buf), err})
	}
}

func TestTheCapacityFitsAnEmptyPortAtEveryOffset(t *testing.T) {
	for capacity := 1; capacity < 40; capacity++ {
		p, largest := newPort(t, capacity), strings.Repeat("x", capacity)
		for range capacity {
			for _, message := range []string{largest, ""} {
				require.Zero(t, post(p, message))
				require.Equal(t, result{text: message}, receive(noWait, p))
			}
		}
		assert.Equal(t, caller.TooLarge, post(p, largest+"x"))
		assert.Equal(t, caller.TooLarge, caller.PostClaiming(p.Token(), nil, math.MaxUint).Make())
		assert.EqualValues(t, 2, p.Dropped())
	}
}

func TestTheCapacityFitsAnEmptyPortThatWithholdsRoom(t *testing.T) {
	const capacity = 4096
	for small := range capacity / 32 / 16 * 3 {
		p := newPort(t, capacity)
		for _, message := range append(make([]string, small), strings.Repeat("x", capacity), "y") {
			require.Zero(t, post(p, message), "after %d empty messages", small)
			require.Equal(t, result{text: message}, receive(noWait, p))
		}
	}
}

// requireNumbered receives until the port is closed, and checks the messages of caller.PostFromThreads.
func requireNumbered(t *testing.T, p *stream.Port) (received int) {
	var next [256]int
	for ; ; received++ {
		message, err := p.Receive(forever, nil)
		if err != nil {
			require.ErrorIs(t, err, stream.ErrClosed)
			return received
		}
		n := &next[message[0]]
		if want := bytes.Repeat([]byte{byte(*n)}, 1+*n%50); !bytes.Equal(want, message[1:]) {
			require.Equal(t, want, message[1:], "thread %d", message[0])
		}
		*n++
	}
}

func TestMessagesOfManyThreadsArriveWholeOnceAndInOrder(t *testing.T) {
	const threads, each = 4, 5000
	for _, capacity := range []int{1001, 1 << 16} {
		p := newPort(t, capacity)
		closed := start(func() int {
			caller.PostFromThreads(p.Token(), threads, each)
			return caller.ClosePort(p.Token()).Make()
		})
		assert.Equal(t, threads*each, requireNumbered(t, p))
		assert.Zero(t, closed())
	}
}

func TestWhatWasAcceptedIsDeliveredWhenCloseRacesWithPosts(t *testing.T) {
	live := stream.Live()
	for round := range 60 {
		p := newPort(t, 1<<15)
		accepted := start(func() int { return caller.PostFromThreads(p.Token(), 2, math.MaxInt) })
		testkit.WaitFor("the port to fill", func() bool { return p.Dropped() > 0 })
		received := start(func() int { return requireNumbered(t, p) })
		for range round {
			runtime.Gosched()
		}
		if round%2 == 0 {
			p.Close()
		} else {
			require.Zero(t, caller.ClosePort(p.Token()).Make())
		}
		require.Equal(t, accepted(), received())
	}
	awaitLive(live)
}

func TestManyReceiversShareTheMessages(t *testing.T) {
	const threads, each = 2, 5000
	p := newPort(t, 1000)
	var received atomic.Int64
	var receivers sync.WaitGroup
	for range 8 {
		receivers.Go(func() {
			for receive(forever, p).err == nil {
				received.Add(1)
			}
		})
	}
	caller.PostFromThreads(p.Token(), threads, each)
	testkit.WaitFor("every message", func() bool { return received.Load() == threads*each })
	p.Close()
	receivers.Wait()
	assert.EqualValues(t, threads*each, received.Load())
}

func TestABurstWakesAsManyReceivers(t *testing.T) {
	p := newPort(t, 1000)
	for range 20 {
		var receivers []func() result
		for range 5 {
			receivers = append(receivers, blockReceive(forever, p))
		}
		for range receivers {
			require.Zero(t, post(p, "x"))
		}
		for _, finish := range receivers {
			require.Equal(t, result{text: "x"}, finish())
		}
	}
}

func TestClosingAPortFromEitherSideEndsEveryReceive(t *testing.T) {
	for _, fromC := range []bool{false, true} {
		live, p := stream.Live(), newPort(t, 8)
		first, second := blockReceive(forever, p), blockReceive(forever, p)
		if fromC {
			assert.Zero(t, caller.ClosePort(p.Token()).Make())
		} else {
			p.Close()
		}
		assert.Equal(t, result{err: stream.ErrClosed}, first())
		assert.Equal(t, result{err: stream.ErrClosed}, second())
		assert.Equal(t, caller.Closed, caller.ClosePort(p.Token()).Make())
		assert.Equal(t, live, stream.Live())
	}
}

func TestReceiveAllocatesNothing(t *testing.T) {
	testkit.NeedsExactAllocations(t)
	p, buf := newPort(t, 100), make([]byte, 64)
	call, asks := caller.Post(p.Token(), make([]byte, len(buf))), make(chan struct{})
	defer close(asks)
	go func() {
		for range asks {
			for p.Waiting() == 0 {
				runtime.Gosched()
			}
			call.Make()
		}
	}()
	for name, send := range map[string]func(){"ready": func() { call.Make() }, "waiting": func() { asks <- struct{}{} }} {
		assert.Zero(t, testing.AllocsPerRun(20, func() {
			send()
			if _, err := p.Receive(forever, buf[:0]); err != nil {
				t.Error(err)
			}
		}), name)
	}
}
