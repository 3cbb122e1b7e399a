//go:build linux

package main

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

const (
	workers      = 8 // all but the last two have a thread
	threadedOnes = 6
	permits      = 3
)

// A world has everything that the workers share, for the whole run: barging at index 0, fair at 1.
type world struct {
	guarded [2]*guarded
	threads [threadedOnes]atomic.Pointer[parker.Thread] // the newest in each place, live or not

	threadsMade atomic.Int64
}

type guarded struct {
	mutex     *locks.Mutex
	reentrant *locks.ReentrantLock
	changed   *locks.Condition // of reentrant
	rw        *locks.ReentrantRWLock
	semaphore *locks.Semaphore
	queues    [2]queue

	inMutex, inReentrant, inRW, inSemaphore atomic.Int64
	inTransit                               atomic.Int64 // the sum of the items put, less those taken
}

func newWorld() *world {
	w := new(world)
	for i, f := range []locks.Fairness{locks.Barging, locks.Fair} {
		g := &guarded{
			mutex: locks.NewMutex(f), reentrant: locks.NewReentrantLock(f), rw: locks.NewReentrantRWLock(f),
			semaphore: locks.NewSemaphore(permits, f),
			queues:    [2]queue{locks.NewBlockingQueue[int64](2, f), locks.NewSynchronousQueue[int64](f)},
		}
		g.changed, w.guarded[i] = g.reentrant.NewCondition(), g
	}
	return w
}

// An epoch is what its workers share besides.
type epoch struct {
	*world
	*guarded
	started *locks.CountDownLatch
	futures [rounds]*locks.Future[int]
	onces   [rounds]locks.Once
	ranOnce [rounds]atomic.Int64
	turns   [threadedOnes / 2]atomic.Int64 // one for each pair of threads
	calm    bool                           // no stray unparks or interrupts, which could hide a lost wake-up
}

func (w *world) runEpoch(seed, number uint64) {
	e := &epoch{world: w, guarded: w.guarded[number%2], started: locks.NewCountDownLatch(workers), calm: number%3 == 0}
	for i := range e.futures {
		e.futures[i] = locks.NewFuture(e.task(i))
	}
	if number%8 < 4 { // an observer sends every park through C, so half the epochs go without
		thread.Observer.Store(&countParks)
		defer thread.Observer.Store(nil)
	}
	var all sync.WaitGroup
	for place := range workers {
		body := (&worker{epoch: e, Rand: rand.New(rand.NewPCG(seed, number*workers+uint64(place))), place: place}).live
		all.Go(func() {
			switch {
			case place >= threadedOnes:
				body()
				return
			case place%3 == 0:
				startCThread(body)()
			case place%3 == 1:
				check(parker.Run(body))
			default:
				_, err := parker.Start(body, parker.WithMode(parker.Adaptive))
				check(err)
				e.started.Await()
			}
			w.threadsMade.Add(1)
			w.threads[place].Load().Join()
		})
	}
	if number%16 == 0 {
		runtime.GC()
	}
	all.Wait()
	e.checkConserved()
}

func (e *epoch) checkConserved() {
	require(!e.mutex.IsLocked() && !e.reentrant.IsLocked() && !e.rw.IsLocked() && e.rw.TotalRHoldCount() == 0,
		"a lock is left held: %v, %v, %v", e.mutex, e.reentrant, e.rw)
	require(e.semaphore.Available() == permits, "permits are not conserved: %v", e.semaphore)
	require(e.inTransit.Load() == 0, "the queues lost or made items worth %d", e.inTransit.Load())
	for _, q := range []interface{ QueueLength() int }{e.mutex, e.reentrant, e.changed, e.rw, e.semaphore, e.queues[0], e.queues[1], e.started} {
		require(q.QueueLength() == 0, "a ghost is queued on a %T", q)
	}
	for i := range e.ranOnce {
		require(e.ranOnce[i].Load() == 1, "a Once ran %d times", e.ranOnce[i].Load())
	}
	require(len(parker.Threads()) == 0, "threads are left: %v", parker.Threads())
}
