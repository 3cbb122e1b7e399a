//go:build linux

package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/locks"
)

var (
	lockWasPromised  = newRace("tries found a free Mutex promised to a starving waiter")
	closeMetAWaiter  = newRace("queues were closed on a waiter")
	signalledOutside = newRace("conditions were signalled without the lock, with a waiter")
	cancelMetWaiter  = newRace("contexts ended just before a release, with their waiter queued")
)

func init() {
	drills = append(drills, shareRWMutex, starveAWaiter, signalWithoutTheLock, closeUnderLoad, cancelFirst)
}

// inCrew runs body on two bound threads and on plain goroutines, and waits for them all.
func inCrew(random *rand.Rand, size int, body func(*worker)) {
	var all sync.WaitGroup
	for place := range size {
		w := &worker{Rand: rand.New(rand.NewPCG(random.Uint64(), 0)), place: place}
		all.Go(func() {
			if place < 2 {
				check(parker.Run(func() { body(w) }, parker.WithMode(parker.Mode(place))))
			} else {
				body(w)
			}
		})
	}
	all.Wait()
}

func anyFairness(random *rand.Rand) locks.Fairness { return locks.Fairness(random.IntN(2)) }

func shareRWMutex(random *rand.Rand) {
	l := locks.NewRWMutex(anyFairness(random))
	var inside atomic.Int64
	inCrew(random, workers, func(w *worker) {
		for range rounds {
			if w.IntN(3) == 0 {
				w.persist(l.Lock, l.LockContext, l.LockTimeout)
				w.occupy(&inside, workers, workers)
				l.Unlock()
			} else {
				w.persist(l.RLock, l.RLockContext, l.RLockTimeout)
				w.occupy(&inside, 1, workers)
				l.RUnlock()
			}
		}
	})
	require(l.QueueLength() == 0 && l.LockTimeout(0) == nil, "an RWMutex is left as %v", l)
}

// starveAWaiter barges for as long as it may. If nothing were promised, it could go on for ever.
func starveAWaiter(random *rand.Rand) {
	var m locks.Mutex
	var served atomic.Bool
	m.Lock()
	inCrew(random, 3, func(w *worker) {
		if w.place < 2 {
			m.Lock()
			served.Store(true)
			m.Unlock()
			return
		}
		for held := true; held; {
			time.Sleep(200 * time.Microsecond)
			m.Unlock()
			held = !served.Load() && m.TryLock()
			count(lockWasPromised, !held && !m.IsLocked() && !served.Load())
		}
	})
}

func signalWithoutTheLock(random *rand.Rand) {
	m := locks.NewMutex(anyFairness(random))
	added, tokens := m.NewCondition(), 0
	inCrew(random, workers, func(w *worker) {
		for range rounds {
			m.Lock()
			if w.place%2 == 0 {
				tokens++
				m.Unlock()
				count(signalledOutside, added.QueueLength() > 0)
				added.Signal()
				runtime.Gosched()
				continue
			}
			for tokens == 0 {
				if w.IntN(2) == 0 {
					added.Await()
				} else {
					count(waitTimedOut, added.AwaitTimeout(w.brief()) != nil)
				}
			}
			tokens--
			m.Unlock()
		}
	})
	require(tokens == 0 && !m.IsLocked() && m.QueueLength()+added.QueueLength() == 0, "a Mutex or its condition is left in use")
}

type closableQueue interface {
	queue
	Close()
	Drain() []int64
}

func anyQueue(random *rand.Rand, capacity int) closableQueue {
	if capacity == 0 {
		return locks.NewSynchronousQueue[int64](anyFairness(random))
	}
	return locks.NewBlockingQueue[int64](capacity, anyFairness(random))
}

// cancelFirst ends a context at any point of its wait, and only then releases. That wait has to fail, and
// another, with no limit, has to get what was released.
func cancelFirst(random *rand.Rand) {
	m, s, latch := locks.NewMutex(anyFairness(random)), locks.NewSemaphore(0, anyFairness(random)), locks.NewCountDownLatch(1)
	q := anyQueue(random, random.IntN(2))
	m.Lock()
	for _, c := range []struct {
		queue   interface{ QueueLength() int }
		wait    func(context.Context) error
		release func()
	}{
		{m, m.LockContext, m.Unlock},
		{s, func(ctx context.Context) error { return s.AcquireContext(ctx, 1) }, func() { s.Release(1) }},
		{latch, latch.AwaitContext, latch.CountDown},
		{q, func(ctx context.Context) error { _, err := q.TakeContext(ctx); return err }, func() { q.Put(1) }},
	} {
		ctx, cancel := context.WithCancel(context.Background())
		first := random.IntN(3)
		inCrew(random, 3, func(w *worker) {
			switch (first + w.place) % 3 {
			case 0:
				require(errors.Is(c.wait(ctx), context.Canceled), "a %T served a wait whose context had ended first", c.queue)
			case 1:
				check(c.wait(context.Background()))
			default:
				for queued := w.IntN(3); c.queue.QueueLength() < queued; {
					runtime.Gosched()
				}
				count(cancelMetWaiter, c.queue.QueueLength() == 2)
				cancel()
				c.release()
			}
		})
	}
}

func closeUnderLoad(random *rand.Rand) {
	q := anyQueue(random, random.IntN(4))
	var inTransit, calls atomic.Int64
	closeAt := 1 + random.Int64N(100)
	inCrew(random, workers, func(w *worker) {
		for err := error(nil); !errors.Is(err, locks.ErrClosed); {
			if calls.Add(1) == closeAt {
				count(closeMetAWaiter, q.QueueLength() > 0)
				q.Close()
			}
			ctx, cancel := context.WithCancel(context.Background())
			if w.IntN(2) == 0 {
				cancel()
				ctx, cancel = w.briefContext()
			}
			item := w.Int64()
			if w.place%2 == 0 {
				err = q.PutContext(ctx, item)
			} else if item, err = q.TakeContext(ctx); err == nil {
				item = -item
			}
			if cancel(); err == nil {
				inTransit.Add(item)
			}
		}
	})
	require(inTransit.Load() == 0 && len(q.Drain())+q.QueueLength() == 0, "a closed queue lost or made items worth %d", inTransit.Load())
}
