//go:build unix

package worker

import (
	"sync/atomic"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/bench/internal/cpeer"
)

func init() { addKind("sparse", sparseWakeUps) }

func threadCPU() int64 {
	var used unix.Timespec
	check(unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &used))
	return used.Nano()
}

// sparseWakeUps measures the CPU time of a thread that is woken seldom, where polling cannot pay.
// The samples are the latency of each wake-up.
func sparseWakeUps(t trial) {
	var c circle
	var s seat
	var used, latency, received atomic.Int64
	c.turn.Store(1)
	seated := make(chan struct{})
	join := spawners[t.Contender](func(self permit) {
		defer t.Placement.pin(1)()
		s.permit = self
		close(seated)
		for hop := int64(2); c.takeTurn(&s, hop); hop += 2 { // the odd hops are the waker's
			latency.Store(now() - c.sentAt.Load())
			used.Store(threadCPU())
			received.Add(1)
		}
	})
	<-seated
	defer t.Placement.pin(0)()
	t.measure(func(p pass) outcome {
		before := used.Load()
		o := sum(p, func() int64 {
			sent := received.Load() + 1
			c.sentAt.Store(now())
			c.turn.Add(1)
			s.permit.unpark()
			for slept := false; !slept || received.Load() != sent; slept = true {
				cpeer.Sleep(t.wait())
			}
			return latency.Load()
		})
		o.nanos = used.Load() - before
		return o
	})
	c.turn.Store(stopped)
	s.permit.unpark()
	join()
	checkParked(s.futile, received.Load())
}
