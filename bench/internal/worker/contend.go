package worker

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// An arena is what the threads of a lock trial share.
type arena struct {
	stop atomic.Bool
	_    pad

	writes int64 // guarded by the lock under test, so a lock that does not exclude loses some
}

// A contestant is one thread of a lock trial.
type contestant struct {
	_                      pad
	arena                  *arena
	inside, outside        int
	mostlyReads, onlyReads bool
	busy, sampled          bool // busy: there is more to do than count

	batch       int64 // the operations in a section: one if busy
	ops, writes int64
	noise       uint64
	enteredAt   int64
	samples     []int64
	_           pad
}

// work is a chain of steps that each need the one before, a nanosecond or so apiece.
func (c *contestant) work(steps int) {
	x := c.noise
	for range steps {
		x = (x ^ x>>29) * 0x2545f4914f6cdd1d
	}
	c.noise = x
}

func (c *contestant) reads(i int64) bool { return c.onlyReads || c.mostlyReads && (c.ops+i)%10 != 0 }

func (c *contestant) write() {
	writes := c.arena.writes
	if c.busy {
		c.stayInside()
	}
	c.arena.writes = writes + 1
	c.writes++
}

// read is inlined, and costs nothing where there is no time inside for a writer to show.
func (c *contestant) read() {
	if c.busy {
		c.stayReading()
	}
}

func (c *contestant) stayReading() {
	writes := c.arena.writes
	c.stayInside()
	if c.arena.writes != writes {
		fail("a writer got in beside a reader")
	}
}

//go:noinline
func (c *contestant) stayInside() {
	if c.sampled {
		c.enteredAt = now()
	}
	c.work(c.inside)
}

// compete runs sections until the pass ends, and samples the waits if the pass is sampled.
func (c *contestant) compete(run section, sampleLimit int) {
	c.sampled, c.busy = sampleLimit > 0, sampleLimit > 0 || c.inside > 0 || c.outside > 0
	if c.batch = 1000; c.busy {
		c.batch = 1
	}
	for c.ops = 0; c.ops == 0 || !c.arena.stop.Load(); c.ops += c.batch {
		if c.sampled {
			start := now()
			run(c)
			// The pass ends for all when one is full, so that the samples are of all operations.
			if c.samples = append(c.samples, c.enteredAt-start); len(c.samples) == sampleLimit {
				c.arena.stop.Store(true)
			}
		} else {
			run(c)
		}
		c.work(c.outside)
	}
}

// contend has t.Threads threads take one lock over and over.
func contend(t trial) {
	ctx, cancel := context.WithCancel(context.Background()) // one that can be canceled, as real ones can
	defer cancel()
	contender, shared := lockContenders[t.Contender], alone[arena]()
	run := contender.newSection(ctx)
	contestants := make([]contestant, t.Threads)
	begin := make([]chan int, t.Threads)
	var finished sync.WaitGroup
	for i := range contestants {
		contestants[i] = contestant{
			arena: shared, inside: t.Inside, outside: t.Outside, noise: 1,
			mostlyReads: t.Kind == "rwlock", onlyReads: t.Kind == "read",
		}
		begin[i] = make(chan int, 1)
		defer contender.spawn(func(permit) {
			for sampleLimit := range begin[i] {
				contestants[i].compete(run, sampleLimit)
				finished.Done()
			}
		})()
		defer close(begin[i])
	}
	t.measure(func(p pass) (o outcome) {
		sampleLimit := 0
		if p.sampled {
			sampleLimit = maxSamples
			for i := range contestants {
				contestants[i].samples = make([]int64, 0, maxSamples)
			}
		}
		shared.stop.Store(false)
		finished.Add(t.Threads)
		start := now()
		for _, ch := range begin {
			ch <- sampleLimit
		}
		time.Sleep(p.length)
		shared.stop.Store(true)
		finished.Wait()
		o.nanos = now() - start
		var writes int64
		for i := range contestants {
			c := &contestants[i]
			o.ops, writes = o.ops+c.ops, writes+c.writes
			o.counts, o.samples = append(o.counts, c.ops), append(o.samples, c.samples...)
		}
		if writes != shared.writes {
			fail("the lock does not exclude: %d of %d writes are left", shared.writes, writes)
		}
		return o
	})
}
