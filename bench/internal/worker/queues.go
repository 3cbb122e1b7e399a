package worker

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/locks"
)

func init() { addKind("queue", passItems) }

// A pipe is a queue under test. Every contender pays the same one indirect call.
type pipe struct {
	put  func(int64)
	take func() int64
}

var pipes = map[string]func(capacity int) pipe{
	"queue":      func(capacity int) pipe { return queuePipe(capacity, locks.Barging) },
	"queue-fair": func(capacity int) pipe { return queuePipe(capacity, locks.Fair) },
	"channel": func(capacity int) pipe {
		ch := make(chan int64, capacity)
		return pipe{func(item int64) { ch <- item }, func() int64 { return <-ch }}
	},
}

//go:noinline
func queuePipe(capacity int, f locks.Fairness) pipe {
	if capacity == 0 {
		q := locks.NewSynchronousQueue[int64](f)
		return pipe{func(item int64) { q.Put(item) }, func() int64 { return q.Take() }}
	}
	q := locks.NewBlockingQueue[int64](capacity, f)
	return pipe{func(item int64) { q.Put(item) }, func() int64 { return q.Take() }}
}

// A tally is what went in at one end of a pipe, or came out at the other.
type tally struct{ items, sum int64 }

func (t *tally) add(more tally) { t.items, t.sum = t.items+more.items, t.sum+more.sum }

// fill puts items until stop is set. In a sampled pass each is the time at which its put began.
func (q pipe) fill(stop *atomic.Bool, sampled bool) (put tally) {
	for put.items == 0 || !stop.Load() {
		item := put.items
		if sampled {
			item = now()
		}
		q.put(item)
		put.add(tally{1, item})
	}
	return put
}

// drain takes items until it is given stopped.
func (q pipe) drain(stop *atomic.Bool, sampled bool) (taken tally, samples []int64) {
	for item := q.take(); item != stopped; item = q.take() {
		taken.add(tally{1, item})
		if sampled {
			if samples = append(samples, now()-item); len(samples) == maxSamples {
				stop.Store(true)
			}
		}
	}
	return taken, samples
}

// passItems has t.Threads goroutines put and as many take, through a queue of capacity t.Inside.
func passItems(t trial) {
	q, stop := pipes[t.Contender](t.Inside), alone[atomic.Bool]()
	t.measure(func(p pass) (o outcome) {
		var putters, takers sync.WaitGroup
		var totals sync.Mutex
		var allPut, allTaken tally
		stop.Store(false)
		start := now()
		for range t.Threads {
			putters.Go(func() {
				put := q.fill(stop, p.sampled)
				totals.Lock()
				defer totals.Unlock()
				allPut.add(put)
			})
			takers.Go(func() {
				taken, samples := q.drain(stop, p.sampled)
				totals.Lock()
				defer totals.Unlock()
				allTaken.add(taken)
				o.samples = append(o.samples, samples...)
			})
		}
		time.Sleep(p.length)
		stop.Store(true)
		putters.Wait()
		for range t.Threads {
			q.put(stopped)
		}
		takers.Wait()
		o.ops, o.nanos = allPut.items, now()-start
		if allTaken != allPut {
			fail("the queue gave out %+v, but was given %+v", allTaken, allPut)
		}
		return o
	})
}
