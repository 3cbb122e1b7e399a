//go:build cgo

package stream

import (
	"context"
	"sync/atomic"

	"github.com/go-parker/parker/internal/spin"
)

// A Port carries messages from any number of C threads to Go. C sends one with parker_post. Each message
// that the port accepts is received whole, once, and after the earlier messages of its thread. Any number
// of goroutines may use a port at once.
//
// Messages are received in the order in which their posts found room. So a thread that is stopped inside
// parker_post, as by a debugger, may hold back later messages and the end of the stream until it goes on.
// It holds up neither other threads' posts nor Close.
//
// Make one with [NewPort]; the zero value is not usable.
type Port struct {
	s stream

	// The ring is this much larger than the capacity, so that Receive may withhold as much room from C and give it
	// back in one step. The benchmark's rows port-64-1 and port-2k-1 need that.
	slack int
}

// NewPort returns an open port with a capacity of from 1 to [MaxCapacity] bytes. A message of up to that
// size always fits an empty port, and a larger one never does. Room is counted in units of 16 bytes, and
// each message takes at least one. A post is never refused as full while it and the unreceived messages fit the
// capacity, and the port may hold up to a 32nd more. It takes about 1.3 times its capacity in memory.
func NewPort(capacity int) (*Port, error) {
	p := &Port{slack: capacity / 32 / cellSize * cellSize}
	ringSize := roomFor(capacity) + p.slack
	if err := p.s.open(openPort, capacity, ringSize, ringSize/cellSize, 1); err != nil {
		return nil, err
	}
	return p, nil
}

func roomFor(size int) int { return max(cellSize, (size+cellSize-1)&^(cellSize-1)) }

// Token returns the number that C passes to parker_post and parker_close_port.
func (p *Port) Token() uint64 {
	p.s.mustBeMade()
	return p.s.token
}

// Receive waits for the next message, appends it to buf and returns the result. It allocates nothing if
// buf has room, so pass buf[:0] to use one buffer again and again.
//
// It returns buf as it was, and [ErrClosed], when the port is closed and has no more messages. If ctx
// ends first it returns ctx.Err(), and has taken nothing. A message that is there when Receive is called
// beats a context that has ended, so such a context makes it a call that never waits.
func (p *Port) Receive(ctx context.Context, buf []byte) ([]byte, error) {
	s := &p.s
	s.mustBeMade()
	mustHaveContext(ctx)
	s.mu.Lock()
	if p.header() != 0 { // the usual way has no defer: see the benchmark's row port-64-1
		buf = p.take(buf)
		s.mu.Unlock()
		return buf, nil
	}
	defer s.mu.Unlock()
	spin.LetPostsGather()
	if p.header() == 0 && !p.ready() { // the header alone spares the cache line that C is busy with
		if err := s.await(ctx, &s.lines[0], p.ready); err != nil {
			return buf, err
		}
	}
	if p.header() == 0 {
		orderWithC()
		s.detachIfVacated()
		return buf, ErrClosed
	}
	return p.take(buf), nil
}

// ready reports whether there is a message, or will never be one.
func (p *Port) ready() bool { return p.s.slot.isVacated() || p.header() != 0 }

func (p *Port) header() uint32 { return atomic.LoadUint32(&p.s.headers[p.s.offset/cellSize]) }

func (p *Port) take(buf []byte) []byte {
	s, size := &p.s, int(p.header()-1)
	orderWithC()
	first, second := span(s.ring, s.offset, size)
	if buf = append(buf, first...); len(second) > 0 {
		buf = append(buf, second...)
	}
	s.headers[s.offset/cellSize] = 0 // C does not touch it until the head has moved
	s.advance(roomFor(size))
	if s.withheld += roomFor(size); s.withheld > p.slack {
		s.slot.head.Add(uint64(s.withheld))
		s.withheld = 0
	}
	return buf
}

// Dropped returns how many posts the port has refused as full or too large.
func (p *Port) Dropped() uint64 { return p.s.misses() }

// Close refuses further posts. The messages that the port has accepted can still be received. Its buffer
// is freed once no C call is using it, and those messages move to Go's heap. Close does not wait for C,
// and closing again does nothing.
func (p *Port) Close() { p.s.close() }
