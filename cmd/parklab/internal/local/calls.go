package local

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
	"github.com/go-parker/parker/locks"
)

type queued interface{ QueueLength() int }

// exclusive is a ReentrantLock, or the write side of a ReentrantRWLock.
type exclusive interface {
	sync.Locker
	TryLock() bool
	LockContext(context.Context) error
	LockTimeout(time.Duration) error
	HoldCount() int
	IsLocked() bool
	NewCondition() *locks.Condition
}

// awaitable is a Condition or a CountDownLatch.
type awaitable interface {
	AwaitContext(context.Context) error
	AwaitTimeout(time.Duration) error
}

var stateNames = map[parker.State]string{
	parker.Runnable: play.Runnable, parker.Waiting: play.Waiting,
	parker.TimedWaiting: play.TimedWaiting, parker.Terminated: play.Terminated,
}

var failures = map[error]string{
	parker.ErrInterrupted:    play.Interrupted,
	locks.ErrTimeout:         play.TimedOut,
	locks.ErrNotHeld:         play.NotHeld,
	locks.ErrInvalidArgument: play.BadCount,
	locks.ErrUpgrade:         "cannot upgrade",
	locks.ErrBroken:          play.Broken,
	locks.ErrNotRegistered:   play.NotRegistered,
	locks.ErrTooManyParties:  play.TooManyParties,
	locks.ErrCanceled:        play.Canceled,
	errThrown:                play.Threw,
}

func (s *Stage) actor(name string) *actor { return s.actors[s.scenario.ThreadIndex(name)] }
func (s *Stage) object(name string) any   { return s.objects[s.scenario.ObjectIndex(name)] }

func (s *Stage) newObject(o scenario.Object) any {
	fairness := locks.Barging
	if o.Fair {
		fairness = locks.Fair
	}
	switch o.Kind {
	case scenario.Lock:
		return locks.NewReentrantLock(fairness)
	case scenario.RWLock:
		return locks.NewReentrantRWLock(fairness)
	case scenario.Condition:
		return s.object(o.Lock).(exclusive).NewCondition()
	case scenario.Semaphore:
		return locks.NewSemaphore(o.Count, fairness)
	case scenario.Latch:
		return locks.NewCountDownLatch(o.Count)
	}
	return newProp(o, fairness)
}

func (s *Stage) blockerOf(a *actor) string {
	switch blocker := a.Blocker().(type) {
	case nil:
		return scenario.Null
	case string:
		return blocker
	default:
		if i := slices.Index(s.objects, blocker); i >= 0 {
			return s.scenario.Objects[i].Title()
		}
		if target := s.scenario.Object(a.step.Target); target.Kind != "" {
			if _, isProp := s.object(target.Name).(prop); isProp {
				return target.Title()
			}
		}
		return fmt.Sprintf("%T", blocker)
	}
}

// attempt makes the call and words its result. Where Java throws, we return an error or panic.
func (s *Stage) attempt(step scenario.Step) (result string) {
	defer func() {
		if value := recover(); value != nil {
			result = describe(value)
		}
	}()
	if s.scenario.ObjectIndex(step.Target) < 0 {
		return describe(s.callThread(step))
	}
	if p, ok := s.object(step.Target).(prop); ok {
		return describe(p.call(s.live, step))
	}
	return describe(s.callObject(s.object(step.Target), step))
}

func describe(value any) string {
	if value == nil {
		return play.Returned
	}
	if err, ok := value.(error); ok {
		for known, result := range failures {
			if errors.Is(err, known) {
				return result
			}
		}
	}
	return fmt.Sprint(value)
}

func deadline(t scenario.Time) time.Time {
	if t.Epoch {
		return time.UnixMilli(t.Value)
	}
	return time.Now().Add(time.Duration(t.Value))
}

func (s *Stage) callThread(step scenario.Step) any {
	var blocker any
	if step.Blocker != "" {
		blocker = step.Blocker
	}
	switch step.Verb {
	case scenario.Park:
		parker.Park(blocker)
	case scenario.ParkNanos:
		parker.ParkNanos(blocker, time.Duration(step.Time.Value))
	case scenario.ParkUntil:
		parker.ParkUntil(blocker, deadline(step.Time))
	case scenario.Unpark:
		var target *parker.Thread
		if step.Target != scenario.Null {
			target = s.actor(step.Target).Thread
		}
		parker.Unpark(target)
	case scenario.SetCurrentBlocker:
		parker.SetCurrentBlocker(blocker)
	case scenario.GetBlocker:
		return s.blockerOf(s.actor(step.Target))
	case scenario.Interrupt:
		s.actor(step.Target).interrupt()
	case scenario.Interrupted:
		return parker.ClearInterrupt()
	case scenario.IsInterrupted:
		return s.actor(step.Target).IsInterrupted()
	case scenario.GetState:
		return s.actor(step.Target).shownState()
	case scenario.Sleep:
		return s.waitAside(step, nil)
	case scenario.Join:
		return s.waitAside(step, s.actor(step.Target).Thread)
	}
	return nil
}

func (s *Stage) callObject(o any, step scenario.Step) any {
	lock, _ := o.(exclusive)
	rw, _ := o.(*locks.ReentrantRWLock)
	condition, _ := o.(*locks.Condition)
	semaphore, _ := o.(*locks.Semaphore)
	latch, _ := o.(*locks.CountDownLatch)
	timed, timeout := step.Time.Given(), time.Duration(step.Time.Value)

	switch step.Verb {
	case scenario.TakeLock:
		lock.Lock()
	case scenario.LockInterruptibly:
		return lock.LockContext(s.live)
	case scenario.TryLock:
		if timed {
			return lock.LockTimeout(timeout)
		}
		return lock.TryLock()
	case scenario.Unlock:
		lock.Unlock()
	case scenario.GetHoldCount:
		return lock.HoldCount()
	case scenario.IsLocked:
		return lock.IsLocked()
	case scenario.GetQueueLength:
		return o.(queued).QueueLength()

	case scenario.ReadLock:
		rw.RLock()
	case scenario.ReadLockInterruptibly:
		return rw.RLockContext(s.live)
	case scenario.TryReadLock:
		if timed {
			return rw.RLockTimeout(timeout)
		}
		return rw.TryRLock()
	case scenario.ReadUnlock:
		rw.RUnlock()
	case scenario.GetReadHoldCount:
		return rw.RHoldCount()

	case scenario.Await:
		if timed {
			return o.(awaitable).AwaitTimeout(timeout)
		}
		return o.(awaitable).AwaitContext(s.live)
	case scenario.AwaitUninterruptibly:
		condition.Await()
	case scenario.AwaitUntil:
		return condition.AwaitUntil(deadline(step.Time))
	case scenario.Signal:
		condition.Signal()
	case scenario.SignalAll:
		condition.SignalAll()

	case scenario.Acquire:
		return semaphore.AcquireContext(s.live, step.Count)
	case scenario.AcquireUninterruptibly:
		semaphore.Acquire(step.Count)
	case scenario.TryAcquire:
		if timed {
			return semaphore.AcquireTimeout(step.Count, timeout)
		}
		return semaphore.TryAcquire(step.Count)
	case scenario.Release:
		semaphore.Release(step.Count)
	case scenario.AvailablePermits:
		return semaphore.Available()
	case scenario.DrainPermits:
		return semaphore.Drain()

	case scenario.CountDown:
		latch.CountDown()
	case scenario.GetCount:
		return latch.Count()
	}
	return nil
}
