package worker

import (
	"runtime"
	"sync/atomic"
	"time"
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
