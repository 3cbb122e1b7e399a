package local

import (
	"context"
	"sync"
	"time"

	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
	"github.com/go-parker/parker/locks"
)

type stampedLock struct {
	locks.StampedLock
	stamps sync.Map // a thread's name to its *locks.Stamp
}

func (l *stampedLock) call(ctx context.Context, step scenario.Step) any {
	kept, _ := l.stamps.LoadOrStore(step.Thread, new(locks.Stamp))
	mine := kept.(*locks.Stamp)
	tried := func(stamp locks.Stamp, ok bool) any {
		if !ok {
			return play.NoStamp
		}
		*mine = stamp
		return kindOf(stamp)
	}
	waited := func(stamp locks.Stamp, err error) any { return valueOrError(tried(stamp, err == nil), err) }
	timed, timeout := step.Time.Given(), time.Duration(step.Time.Value)

	switch step.Verb {
	case scenario.WriteLock:
		return waited(l.Lock(), nil)
	case scenario.WriteLockInterruptibly:
		return waited(l.LockContext(ctx))
	case scenario.TryWriteLock:
		if timed {
			return waited(l.LockTimeout(timeout))
		}
		return tried(l.TryLock())
	case scenario.ReadLock:
		return waited(l.RLock(), nil)
	case scenario.ReadLockInterruptibly:
		return waited(l.RLockContext(ctx))
	case scenario.TryReadLock:
		if timed {
			return waited(l.RLockTimeout(timeout))
		}
		return tried(l.TryRLock())
	case scenario.TryOptimisticRead:
		return tried(l.TryOptimisticRead(), true) // the zero Stamp is kept too, and fails to validate
	case scenario.Validate:
		return l.Validate(*mine)
	case scenario.TryConvertToWriteLock:
		return tried(l.TryConvertToWrite(*mine))
	case scenario.TryConvertToReadLock:
		return tried(l.TryConvertToRead(*mine))
	case scenario.TryConvertToOptimisticRead:
		return tried(l.TryConvertToOptimistic(*mine))
	case scenario.UnlockWrite:
		l.Unlock(*mine)
	case scenario.UnlockRead:
		l.RUnlock(*mine)
	case scenario.Unlock:
		l.Release(*mine)
	case scenario.TryUnlockWrite:
		return l.TryUnlock()
	case scenario.TryUnlockRead:
		return l.TryRUnlock()
	case scenario.IsLocked:
		return l.IsLocked()
	case scenario.GetReadLockCount:
		return l.TotalRHoldCount()
	}
	return nil
}

func kindOf(stamp locks.Stamp) string {
	switch {
	case stamp.IsWrite():
		return play.WriteStamp
	case stamp.IsRead():
		return play.ReadStamp
	case stamp.IsOptimistic():
		return play.OptimisticStamp
	}
	return play.NoStamp
}
