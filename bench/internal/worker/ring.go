//go:build linux

package worker

import (
	"sync"
	"sync/atomic"
)

// A seat is one thread's place in a ring. The token counts hops, and so also checks their order.
type seat struct {
	token  atomic.Int64
	sentAt int64 // zero unless the pass is sampled
	_      pad
	permit permit
	_      pad
	seen   int64
	futile int64 // returns from park with no new token
	_      pad
}

const stopToken = -1

// receive parks at least once for each token, and returns when it was sent.
func (s *seat) receive() (token, sentAt int64) {
	for s.permit.park(); s.token.Load() == s.seen; s.permit.park() {
		s.futile++
	}
	s.seen = s.token.Load()
	return s.seen, s.sentAt
}

func (s *seat) send(token int64, sampled bool) {
	if s.sentAt = 0; sampled {
		s.sentAt = now()
	}
	s.token.Store(token)
	s.permit.unpark()
}

// checkParked refuses a parker whose parks return without waiting, which would pass for a spin.
func checkParked(futile, hops int64) {
	if futile > 2*hops+100 {
		fail("%d parks returned for nothing in %d hops", futile, hops)
	}
}

// ring passes a token round t.Threads threads. The first is the one that keeps time.
func ring(t trial) {
	size, spawn := int64(t.Threads), spawners[t.Contender]
	seats := make([]seat, size)
	var samples []int64 // belongs to whoever has the token
	receive := func(i, want int64) (running, sampled bool) {
		token, sentAt := seats[i].receive()
		if sentAt != 0 {
			samples = append(samples, now()-sentAt)
		}
		if token != want && token != stopToken {
			fail("thread %d got token %d, not %d", i, token, want)
		}
		return token != stopToken, sentAt != 0
	}

	var seated sync.WaitGroup
	var joins []func()
	for i := int64(1); i < size; i++ {
		seated.Add(1)
		joins = append(joins, spawn(func(self permit) {
			seats[i].permit = self
			seated.Done()
			for token, next := i, &seats[(i+1)%size]; ; token += size {
				running, sampled := receive(i, token)
				if !running {
					return
				}
				next.send(token+1, sampled)
			}
		}))
	}
	seated.Wait()
	var hops int64
	spawn(func(self permit) {
		seats[0].permit = self
		t.measure(func(p pass) outcome {
			if p.sampled {
				samples = make([]int64, 0, maxSamples)
			}
			o := repeat(pass{length: p.length}, max(1, 32/t.Threads), func(laps int) {
				for range laps {
					seats[1].send(hops+1, p.sampled && len(samples) < maxSamples-t.Threads)
					hops += size
					receive(0, hops)
				}
			})
			return outcome{ops: o.ops * size, nanos: o.nanos, samples: samples}
		})
	})()
	futile := seats[0].futile
	for i, join := range joins {
		seats[i+1].send(stopToken, false)
		join()
		futile += seats[i+1].futile
	}
	checkParked(futile, hops)
}
