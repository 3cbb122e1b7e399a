package worker

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/go-parker/parker/locks"
	"github.com/go-parker/parker/locks/classic"
)

// A section locks, calls the contestant's write or read, and unlocks, for each operation of a batch.
// Each lock that has a fast path to inline has a section of its own, since an indirect call can cost as
// much as the lock.
type section func(*contestant)

type lockContender struct {
	spawn      spawner
	newSection func(ctx context.Context) section
}

var lockContenders = map[string]lockContender{
	"mutex":              {plain, func(context.Context) section { return mutexSection(locks.Barging) }},
	"mutex-fair":         {plain, func(context.Context) section { return mutexSection(locks.Fair) }},
	"reentrant":          {spawners["exact"], func(context.Context) section { return reentrantSection(locks.Barging) }},
	"reentrant-adaptive": {spawners["adaptive"], func(context.Context) section { return reentrantSection(locks.Barging) }},
	"reentrant-fair":     {spawners["exact"], func(context.Context) section { return reentrantSection(locks.Fair) }},
	"rwlock":             {spawners["exact"], rwLockSection},
	"rwlock-adaptive":    {spawners["adaptive"], rwLockSection},
	"rwmutex":            {plain, func(context.Context) section { return rwMutexSection(locks.Barging) }},
	"rwmutex-fair":       {plain, func(context.Context) section { return rwMutexSection(locks.Fair) }},
	"optimistic":         {plain, optimisticSection},
	"semaphore":          {plain, func(ctx context.Context) section { return semaphoreSection(ctx, locks.Barging) }},
	"semaphore-fair":     {plain, func(ctx context.Context) section { return semaphoreSection(ctx, locks.Fair) }},
	"classic-spin":       {plain, lockerSection[classic.SpinLock]},
	"classic-ticket":     {plain, lockerSection[classic.TicketLock]},
	"classic-handoff":    {plain, lockerSection[classic.HandoffLock]},
	"classic-fifo":       {plain, lockerSection[classic.FIFOMutex]},
	"classic-random":     {plain, lockerSection[classic.RandomLock]},
	"sync.Mutex":         {plain, syncMutexSection},
	"sync.RWMutex":       {plain, syncRWMutexSection},
	"x-semaphore":        {plain, weightedSection},
	"channel":            {plain, channelSection},
}

// alone gives a lock its own cache lines.
func alone[T any]() *T {
	return &new(struct {
		_     pad
		value T
		_     pad
	}).value
}

//go:noinline
func mutexSection(f locks.Fairness) section {
	m := locks.NewMutex(f)
	return func(c *contestant) {
		for range c.batch {
			m.Lock()
			c.write()
			m.Unlock()
		}
	}
}

//go:noinline
func reentrantSection(f locks.Fairness) section {
	l := locks.NewReentrantLock(f)
	return func(c *contestant) {
		for range c.batch {
			l.Lock()
			c.write()
			l.Unlock()
		}
	}
}

//go:noinline
func semaphoreSection(ctx context.Context, f locks.Fairness) section {
	s := locks.NewSemaphore(1, f)
	return func(c *contestant) {
		for range c.batch {
			check(s.AcquireContext(ctx, 1))
			c.write()
			s.Release(1)
		}
	}
}

func syncMutexSection(context.Context) section {
	m := alone[sync.Mutex]()
	return func(c *contestant) {
		for range c.batch {
			m.Lock()
			c.write()
			m.Unlock()
		}
	}
}

func weightedSection(ctx context.Context) section {
	s := semaphore.NewWeighted(1)
	return func(c *contestant) {
		for range c.batch {
			check(s.Acquire(ctx, 1))
			c.write()
			s.Release(1)
		}
	}
}

func channelSection(context.Context) section {
	slot := make(chan struct{}, 1)
	return func(c *contestant) {
		for range c.batch {
			slot <- struct{}{}
			c.write()
			<-slot
		}
	}
}

func lockerSection[T any](context.Context) section {
	l := any(alone[T]()).(sync.Locker)
	return func(c *contestant) {
		for range c.batch {
			l.Lock()
			c.write()
			l.Unlock()
		}
	}
}

func rwLockSection(context.Context) section {
	l := alone[locks.ReentrantRWLock]()
	return func(c *contestant) {
		for i := range c.batch {
			if c.reads(i) {
				l.RLock()
				c.read()
				l.RUnlock()
			} else {
				l.Lock()
				c.write()
				l.Unlock()
			}
		}
	}
}

//go:noinline
func rwMutexSection(f locks.Fairness) section {
	l := locks.NewRWMutex(f)
	return func(c *contestant) {
		for i := range c.batch {
			if c.reads(i) {
				l.RLock()
				c.read()
				l.RUnlock()
			} else {
				l.Lock()
				c.write()
				l.Unlock()
			}
		}
	}
}

// optimisticSection only reads, so no stamp may fail.
func optimisticSection(context.Context) section {
	l := alone[locks.StampedLock]()
	return func(c *contestant) {
		for range c.batch {
			stamp := l.TryOptimisticRead()
			c.read()
			if !l.Validate(stamp) {
				fail("a stamp failed with no writer")
			}
		}
	}
}

func syncRWMutexSection(context.Context) section {
	l := alone[sync.RWMutex]()
	return func(c *contestant) {
		for i := range c.batch {
			if c.reads(i) {
				l.RLock()
				c.read()
				l.RUnlock()
			} else {
				l.Lock()
				c.write()
				l.Unlock()
			}
		}
	}
}
