package worker

import (
	"sync"
	"sync/atomic"
)

// A circle is a ring of threads that wake each other in turn. Taking a turn is one compare-and-swap,
// the least that the check can add to a hop.
type circle struct {
	_    pad
	turn atomic.Int64 // the number of the next hop, or stopped
	_    pad

	seats    []seat
	sampling atomic.Bool
	_        pad

	sentAt, sampleCount atomic.Int64
	samples             []atomic.Int64
}

const stopped = -1

type seat struct {
	permit permit
	_      pad
	futile int64 // hops in which a park returned out of turn
	_      pad
}

// takeTurn parks at least once, and until hop is the next. It reports false if the ring has stopped.
func (c *circle) takeTurn(s *seat, hop int64) bool {
	for parks := 0; ; parks++ {
		s.permit.park()
		if c.turn.CompareAndSwap(hop, hop+1) {
			break
		}
		if c.turn.Load() == stopped {
			return false
		}
		if parks == 0 {
			s.futile++
		}
	}
	if c.sampling.Load() {
		at := now()
		if sentAt := c.sentAt.Swap(0); sentAt != 0 && c.sampleCount.Load() < maxSamples {
			c.samples[c.sampleCount.Add(1)-1].Store(at - sentAt)
		}
	}
	return true
}

func (c *circle) wake(s *seat) {
	if c.sampling.Load() {
		c.sentAt.Store(now())
	}
	s.permit.unpark()
}

// checkParked refuses a parker whose parks return without waiting, which would be timed as a spin.
func checkParked(futile, hops int64) {
	if futile > hops*3/4+3 {
		fail("parks returned for nothing in %d of %d hops", futile, hops)
	}
}

// ring passes the turn round t.Threads threads. The first is the one that keeps time.
func ring(t trial) {
	size, spawn := int64(t.Threads), spawners[t.Contender]
	c := &circle{seats: make([]seat, size)}
	var seated sync.WaitGroup
	var joins []func()
	for i := int64(1); i < size; i++ {
		seated.Add(1)
		joins = append(joins, spawn(func(self permit) {
			defer t.ofThreads().pin(1)()
			mine, next := &c.seats[i], &c.seats[(i+1)%size]
			mine.permit = self
			seated.Done()
			for hop := i; c.takeTurn(mine, hop); hop += size {
				c.wake(next)
			}
		}))
	}
	seated.Wait()
	var hops int64
	spawn(func(self permit) {
		defer t.ofThreads().pin(0)()
		c.seats[0].permit = self
		c.turn.Store(1) // only now, since a park that returns for nothing could take it
		t.measure(func(p pass) outcome {
			if p.sampled {
				c.samples = make([]atomic.Int64, maxSamples+size)
				c.sampling.Store(true)
			}
			o := repeat(pass{length: p.length}, max(1, 32/t.Threads), func(laps int) {
				for range laps {
					c.wake(&c.seats[1])
					hops += size
					c.takeTurn(&c.seats[0], hops)
				}
			})
			o.ops *= size
			for i := range c.sampleCount.Load() {
				o.samples = append(o.samples, c.samples[i].Load())
			}
			return o
		})
	})()
	c.turn.Store(stopped)
	futile := c.seats[0].futile
	for i, join := range joins {
		c.seats[i+1].permit.unpark()
		join()
		futile += c.seats[i+1].futile
	}
	checkParked(futile, hops)
}
