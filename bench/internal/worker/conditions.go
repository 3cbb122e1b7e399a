package worker

import (
	"sync"

	"github.com/go-parker/parker/locks"
)

func init() { addKind("condition", takeTurns) }

// A monitor is a lock and its condition. Every contender pays the same indirect calls.
type monitor struct {
	spawn                       spawner
	lock, unlock, await, signal func()
}

var monitors = map[string]func() monitor{
	"condition": func() monitor {
		m := alone[locks.Mutex]()
		c := m.NewCondition()
		return monitor{plain, m.Lock, m.Unlock, c.Await, c.Signal}
	},
	"condition-bound": func() monitor {
		l := locks.NewReentrantLock(locks.Barging)
		c := l.NewCondition()
		return monitor{spawners["exact"], l.Lock, l.Unlock, c.Await, c.Signal}
	},
	"sync.Cond": func() monitor {
		m := alone[sync.Mutex]()
		c := sync.NewCond(m)
		return monitor{plain, m.Lock, m.Unlock, c.Wait, c.Signal}
	},
}

// A rally is two threads that take turns under a monitor, which guards every field.
type rally struct {
	monitor
	turn, futile  int64
	sampled, over bool
	signalledAt   int64
	samples       []int64
}

// play waits for a turn of the given parity and takes it. It reports false if the rally is over.
func (r *rally) play(parity int64) bool {
	r.lock()
	for waits := 0; r.turn%2 != parity && !r.over; waits++ {
		if waits == 1 {
			r.futile++
		}
		r.await()
	}
	if r.sampled {
		at := now()
		if r.signalledAt != 0 && len(r.samples) < maxSamples {
			r.samples = append(r.samples, at-r.signalledAt)
		}
		r.signalledAt = at
	}
	r.turn++
	going := !r.over
	r.signal()
	r.unlock()
	return going
}

func (r *rally) locked(f func()) {
	r.lock()
	defer r.unlock()
	f()
}

// takeTurns has two threads wait on one condition in turn.
func takeTurns(t trial) {
	r := alone[rally]()
	r.monitor = monitors[t.Contender]()
	join := r.spawn(func(permit) {
		for r.play(1) { // play is the work
		}
	})
	r.spawn(func(permit) {
		t.measure(func(p pass) outcome {
			r.locked(func() { r.sampled = p.sampled })
			o := repeat(pass{length: p.length}, 16, func(n int) {
				for range n {
					r.play(0)
				}
			})
			o.ops *= 2
			r.locked(func() { o.samples, r.sampled = r.samples, false })
			return o
		})
		r.locked(func() { r.over = true; r.signal() })
	})()
	join()
	checkParked(r.futile, r.turn)
}
