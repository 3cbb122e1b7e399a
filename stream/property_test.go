package stream_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/stream/internal/caller"
)

func drawText(t *rapid.T, longest int) string {
	return string(rapid.SliceOfN(rapid.Byte(), 0, longest).Draw(t, "text"))
}

// rarely keeps most of a run before its Close.
func rarely(t *rapid.T) bool { return rapid.IntRange(0, 9).Draw(t, "chance") == 7 }

func TestAPortIsAPlainQueue(t *testing.T) {
	testkit.SeedRapid(t)
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.OneOf(rapid.IntRange(1, 130), rapid.IntRange(512, 2100)).Draw(t, "capacity")
		p, err := stream.NewPort(capacity)
		require.NoError(t, err)
		defer p.Close()
		var queue []string
		var dropped uint64
		var closed bool
		cost := func(size int) int { return max(1, (size+15)/16) }
		t.Repeat(map[string]func(*rapid.T){
			"post": func(t *rapid.T) {
				message := strings.Repeat(drawText(t, min(130, capacity+2)), rapid.IntRange(1, 1+capacity/130).Draw(t, "times"))
				got, want, excess := post(p, message), 0, cost(len(message))-cost(capacity)
				for _, m := range queue {
					excess += cost(len(m))
				}
				switch {
				case closed:
					want = caller.Closed
				case len(message) > capacity:
					want, dropped = caller.TooLarge, dropped+1
				case excess > capacity/32/16, excess > 0 && got != 0: // a port may hold a 32nd more
					want, dropped = caller.Full, dropped+1
				default:
					queue = append(queue, message)
				}
				require.Equal(t, want, got)
			},
			"receive": func(t *rapid.T) {
				want := canceled
				if len(queue) > 0 {
					want, queue = result{text: queue[0]}, queue[1:]
				} else if closed {
					want.err = stream.ErrClosed
				}
				require.Equal(t, want, receive(noWait, p))
			},
			"close": func(t *rapid.T) {
				if rarely(t) {
					p.Close()
					closed = true
				} else if rarely(t) {
					require.Equal(t, closed, caller.ClosePort(p.Token()).Make() != 0)
					closed = true
				}
			},
			"": func(t *rapid.T) { require.Equal(t, dropped, p.Dropped()) },
		})
	})
}

func TestAFeedIsAPlainQueue(t *testing.T) {
	testkit.SeedRapid(t)
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.IntRange(1, 40).Draw(t, "capacity")
		f, err := stream.NewFeed(capacity)
		require.NoError(t, err)
		defer f.Close()
		var queue string
		var underruns uint64
		var closed bool
		t.Repeat(map[string]func(*rapid.T){
			"write": func(t *rapid.T) {
				text := drawText(t, capacity+2)
				want := result{text: text}
				if room := capacity - len(queue); closed {
					want = result{err: stream.ErrClosed}
				} else if len(text) > room {
					want = result{text[:room], noWait.Err()}
				}
				queue += want.text
				require.Equal(t, want, write(noWait, f, text))
			},
			"read": func(t *rapid.T) {
				size, count := rapid.IntRange(1, 7).Draw(t, "size"), rapid.IntRange(0, 9).Draw(t, "count")
				items, wantItems, want := make([]byte, size*count), make([]byte, size*count), min(count, len(queue)/size)
				switch {
				case closed:
					want = caller.Closed
				case size > capacity && count > 0:
					want = caller.TooLarge
				default:
					queue = queue[copy(wantItems, queue[:want*size]):]
				}
				if !closed && want < count {
					underruns++
				}
				require.Equal(t, want, caller.Read(f.Token(), items, uint(size), uint(count)).Make())
				require.Equal(t, wantItems, items)
			},
			"close": func(t *rapid.T) {
				if rarely(t) {
					f.Close()
					closed = true
				}
			},
			"": func(t *rapid.T) {
				require.Equal(t, underruns, f.Underruns())
				var want error
				if queue != "" && closed {
					want = stream.ErrClosed
				} else if queue != "" {
					want = noWait.Err()
				}
				require.Equal(t, want, f.Drain(noWait))
			},
		})
	})
}
