//go:build linux

package main

// #cgo CFLAGS: -I${SRCDIR}/../../stream
// #include "parker_stream.h"
import "C"

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/go-parker/parker/stream"
)

func init() { drills = append(drills, drillPort, drillFeed) }

var (
	portWasFull   = newRace("posts found their port full")
	postMetClose  = newRace("posting threads found their port closed")
	receiveGaveUp = newRace("receives gave up")
	writeWasCut   = newRace("writes gave up in the middle")
	feedRanDry    = newRace("feeds had underruns")
)

// soonOrNever is a context for one wait.
func soonOrNever(r *rand.Rand) (context.Context, context.CancelFunc) {
	if r.IntN(2) == 0 {
		return context.Background(), func() {}
	}
	return context.WithTimeout(context.Background(), time.Duration(r.IntN(20_000)))
}

// drillPort has C threads post numbered messages to a few receivers, each of which must see every thread's
// in order. Half of the time the port is closed early. Otherwise only a notice can deliver the last message.
func drillPort(r *rand.Rand) {
	const threads, each = 2, 100
	port, err := stream.NewPort(32 + r.IntN(1500))
	check(err)
	var accepted, refused, received atomic.Int64
	var joins []func()
	for thread := range byte(threads) {
		joins = append(joins, startCThread(func() { postNumbered(port.Token(), thread, each, &accepted, &refused) }))
	}
	closeAt, closeInC := min(1+r.Int64N(2*threads*each), threads*each), r.IntN(2) == 0
	var receivers sync.WaitGroup
	for range 1 + r.IntN(3) {
		r := rand.New(rand.NewPCG(r.Uint64(), 0))
		receivers.Go(func() {
			for next := [threads]byte{}; ; {
				ctx, cancel := soonOrNever(r)
				m, err := port.Receive(ctx, nil)
				cancel()
				if errors.Is(err, stream.ErrClosed) {
					return
				}
				if count(receiveGaveUp, err != nil); err != nil {
					continue
				}
				require(bytes.Equal(m, numbered(m[0], m[1])) && m[1] >= next[m[0]], "a port gave %v after %v", m, next)
				next[m[0]] = m[1] + 1
				if last := received.Add(1) == closeAt; last && closeInC {
					require(bool(C.parker_close_port(C.uint64_t(port.Token()))), "an open port would not close")
				} else if last {
					port.Close()
				}
			}
		})
	}
	receivers.Wait()
	for _, join := range joins {
		join()
	}
	require(received.Load() == accepted.Load(), "a port accepted %d and gave %d", accepted.Load(), received.Load())
	require(port.Dropped() == uint64(refused.Load()), "a port refused %d and counted %d", refused.Load(), port.Dropped())
	count(portWasFull, refused.Load() > 0)
}

func numbered(thread, n byte) []byte {
	return append([]byte{thread}, bytes.Repeat([]byte{n}, 1+int(n%30))...)
}

func postNumbered(port uint64, thread, total byte, accepted, refused *atomic.Int64) {
	for n := byte(0); n < total; {
		message := numbered(thread, n)
		switch C.parker_post(C.uint64_t(port), unsafe.Pointer(&message[0]), C.size_t(len(message))) {
		case 0:
			accepted.Add(1)
			n++
		case C.PARKER_FULL:
			refused.Add(1)
			runtime.Gosched()
		default:
			count(postMetClose, true)
			return
		}
	}
}

// drillFeed writes counting bytes, takes up each write where it gave up, and has another goroutine drain
// meanwhile. A C thread reads them in items until the feed is closed.
func drillFeed(r *rand.Rand) {
	size := 1 + r.IntN(7)
	feed, err := stream.NewFeed(size + r.IntN(100))
	check(err)
	all := make([]byte, size*200)
	for i := range all {
		all[i] = byte(i)
	}
	var got []byte
	join := startCThread(func() {
		for items := make([]byte, 5*size); ; runtime.Gosched() {
			n := C.parker_read(C.uint64_t(feed.Token()), unsafe.Pointer(&items[0]), C.size_t(size), 5)
			if n < 0 {
				return
			}
			got = append(got, items[:int(n)*size]...)
		}
	})
	var drainers sync.WaitGroup
	for rest := all; len(rest) > 0; {
		ctx, cancel := soonOrNever(r)
		n, err := feed.WriteContext(ctx, rest[:1+r.IntN(min(len(rest), 150))])
		cancel()
		count(writeWasCut, err != nil && n > 0)
		if rest = rest[n:]; len(rest) == 0 || r.IntN(4) == 0 {
			drainers.Go(func() { check(feed.Drain(context.Background())) })
		}
	}
	drainers.Wait()
	feed.Close()
	join()
	require(bytes.Equal(got, all), "a feed turned %v into %v", all, got)
	count(feedRanDry, feed.Underruns() > 0)
}
