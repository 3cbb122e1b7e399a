//go:build unix

package worker

import (
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/bench/internal/cpeer"
)

// waitOut parks for d and returns by how much it overslept. A few early returns are allowed.
func waitOut(self permit, d time.Duration) int64 {
	end := now() + int64(d)
	for range 3 {
		self.parkNanos(d)
		if d = time.Duration(end - now()); d <= 0 {
			return int64(-d)
		}
	}
	fail("a timed park keeps returning early")
	return 0
}

// ownPermit unparks the calling thread and then parks it.
func ownPermit(t trial) {
	spawners[t.Contender](func(self permit) {
		t.measure(func(p pass) outcome {
			return repeat(p, 1000, func(n int) {
				for range n {
					self.unpark()
					self.park()
				}
			})
		})
		waitOut(self, time.Millisecond) // the parks took the permits
	})()
}

// overshoot measures how much too long a timed park lasts.
func overshoot(t trial) {
	spawners[t.Contender](func(self permit) {
		t.measure(func(p pass) outcome { return sum(p, func() int64 { return waitOut(self, t.wait()) }) })
	})()
}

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

// startAndJoin starts a thread that does nothing, and waits for its end.
func startAndJoin(t trial) {
	t.measure(func(p pass) outcome {
		return repeat(p, 8, func(n int) {
			ran := 0
			for range n {
				spawners[t.Contender](func(permit) { ran++ })()
			}
			if ran != n {
				fail("%d of %d threads ran", ran, n)
			}
		})
	})
}

// bystander measures how long a plain goroutine that is ready has to wait, at GOMAXPROCS=t.Threads,
// when that many threads park after a spell of computing. The runtime is slowest then to notice a P
// that is held in a system call.
func bystander(t trial) {
	const computing, parked = 8 * time.Millisecond, 12 * time.Millisecond
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(t.Threads))
	var stop atomic.Bool
	readySince := make(chan int64)
	for i := range t.Threads {
		defer spawners[t.Contender](func(self permit) {
			for period := int64(computing + parked); !stop.Load(); {
				begin := (now()/period + 1) * period // the same for all
				waitOut(self, time.Duration(begin-now()))
				for now() < begin+int64(computing) { //nolint:revive // the computing
				}
				if i == 0 {
					select {
					case readySince <- now():
					default: // between passes
					}
				}
			}
		})()
	}
	t.measure(func(p pass) outcome {
		return sum(p, func() int64 {
			since := <-readySince
			return now() - since
		})
	})
	stop.Store(true)
}
