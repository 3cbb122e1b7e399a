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

func init() { drills = append(drills, drillFamily) }

const (
	familySize   = 4
	familyRounds = 8
)

var (
	barrierBroke     = newRace("barrier rounds were broken by a party that gave up")
	tripMetLimit     = newRace("barrier waits passed after their context had ended")
	registerMetHook  = newRace("registrations began during a phaser's hook")
	optimisticFailed = newRace("optimistic reads saw a write in part, and were refused")
	upgradeSucceeded = newRace("stamps were converted to the write lock")
	upgradeRefused   = newRace("stamps were refused the write lock")
)

// A family shares a barrier, a stamped lock, and a phaser that keeps its members in step.
type family struct {
	barrier         *locks.CyclicBarrier
	tripped         atomic.Bool
	cancel          atomic.Pointer[context.CancelFunc] // of the latest wait with a context
	indices, gaveUp atomic.Int64                       // of this round: a set, and a count

	phaser *locks.Phaser
	inHook atomic.Bool

	lock         locks.StampedLock
	inside, x, y atomic.Int64

	threads [familySize]atomic.Pointer[parker.Thread]
}

// drillFamily has a member of each kind: Exact, Adaptive, a C thread and a plain goroutine.
func drillFamily(random *rand.Rand) {
	f := new(family)
	f.barrier = locks.NewCyclicBarrier(familySize, f.act)
	f.phaser = locks.NewPhaser(familySize, f.endRound)
	mood := &epoch{calm: random.IntN(2) == 0}
	var all sync.WaitGroup
	for place := range familySize {
		w := &worker{epoch: mood, Rand: rand.New(rand.NewPCG(random.Uint64(), 0)), place: place}
		live := func() { f.live(w) }
		all.Go(func() {
			switch place {
			case 0:
				check(parker.Run(live))
			case 1:
				check(parker.Run(live, parker.WithMode(parker.Adaptive)))
			case 2:
				startCThread(live)()
				f.threads[place].Load().Join()
			default:
				live()
			}
		})
	}
	all.Wait()
	require(f.phaser.IsTerminated() && f.phaser.Parties() == 0, "parties are left: %v", f.phaser)
	require(!f.lock.IsLocked() && f.lock.TotalRHoldCount() == 0 && f.lock.QueueLength() == 0, "a hold or a ghost is left: %v", &f.lock)
}

func (f *family) live(w *worker) {
	f.threads[w.place].Store(parker.Current())
	for round := range familyRounds {
		if victim := f.threads[w.IntN(familySize)].Load(); !w.calm && victim != nil {
			[]func(*parker.Thread){parker.Unpark, (*parker.Thread).Interrupt}[w.IntN(2)](victim)
		}
		f.useStampedLock(w)
		f.useBarrier(w)
		f.usePhaser(w, round)
	}
	f.phaser.ArriveAndDeregister()
}

// act is the barrier's action. It ends a party's context, when it is too late for that party to give up.
func (f *family) act() {
	if cancel := f.cancel.Load(); cancel != nil {
		(*cancel)()
	}
	runtime.Gosched()
	f.tripped.Store(true)
}

func (f *family) useBarrier(w *worker) {
	var index int
	var err error
	switch w.IntN(6) {
	case 0:
		ctx, cancel := w.briefContext()
		f.cancel.Store(&cancel)
		index, err = f.barrier.AwaitContext(ctx)
		count(tripMetLimit, index > 0 && ctx.Err() != nil)
		cancel()
	case 1:
		index, err = f.barrier.AwaitTimeout(w.brief())
	default:
		index, err = f.barrier.Await()
	}
	if err == nil {
		require(f.tripped.Load(), "a party passed before the action had ended")
		f.indices.Or(1 << index)
	} else if !errors.Is(err, locks.ErrBroken) {
		f.gaveUp.Add(1)
	}
}

// endRound is the phaser's hook. All have left the barrier by now.
func (f *family) endRound(_, parties int) (terminate bool) {
	f.inHook.Store(true)
	defer f.inHook.Store(false)
	runtime.Gosched()
	require(f.phaser.Arrived() == parties && f.phaser.Unarrived() == 0, "the hook was told of %d parties: %v", parties, f.phaser)
	if parties == 0 {
		return true
	}
	tripped, indices, gaveUp, broken := f.tripped.Swap(false), f.indices.Swap(0), f.gaveUp.Swap(0), f.barrier.IsBroken()
	allPassed := tripped && indices == 1<<familySize-1 && gaveUp == 0 && !broken
	nonePassed := !tripped && indices == 0 && gaveUp == 1 && broken
	require(allPassed || nonePassed, "tripped %t with indices %04b, and %d gave up: %v", tripped, indices, gaveUp, f.barrier)
	if count(barrierBroke, broken); broken {
		f.barrier.Reset()
	}
	return false
}

func (f *family) usePhaser(w *worker, round int) {
	p := f.phaser
	require(p.Arrive() == round, "an arrival is not in phase %d: %v", round, p)
	if w.IntN(2) == 0 { // a guest comes and goes, in this phase or the next
		runtime.Gosched()
		count(registerMetHook, f.inHook.Load())
		require(p.Register(1) == p.ArriveAndDeregister(), "a phase ended without a guest: %v", p)
	}
	var next int
	w.persist(func() { next = p.AwaitAdvance(round) },
		func(ctx context.Context) (err error) { next, err = p.AwaitAdvanceContext(ctx, round); return err },
		func(d time.Duration) (err error) { next, err = p.AwaitAdvanceTimeout(round, d); return err })
	require(next == round+1, "phase %d followed %d", next, round)
}

func (f *family) useStampedLock(w *worker) {
	l := &f.lock
	stamp := l.TryOptimisticRead()
	seen := f.x.Load()
	runtime.Gosched()
	torn := f.y.Load() != seen
	require(!torn || !l.Validate(stamp), "a torn read was validated")
	count(optimisticFailed, torn && stamp.IsOptimistic())

	if w.IntN(2) == 0 {
		stamp = w.persistForStamp(l.RLock, l.RLockContext, l.RLockTimeout)
		seen = f.x.Load()
		w.occupy(&f.inside, 1, familySize)
	}
	stamp, upgraded := l.TryConvertToWrite(stamp)
	count(upgradeSucceeded, upgraded)
	count(upgradeRefused, !upgraded)
	require(!upgraded || f.x.Load() == seen, "a writer came in during a conversion")
	if !upgraded {
		l.TryConvertToOptimistic(stamp)
		stamp = w.persistForStamp(l.Lock, l.LockContext, l.LockTimeout)
	}
	f.x.Add(1)
	w.occupy(&f.inside, familySize, familySize)
	f.y.Add(1)
	if w.IntN(2) == 0 {
		stamp, _ = l.TryConvertToRead(stamp)
		w.occupy(&f.inside, 1, familySize)
	}
	l.Release(stamp)
}

func (w *worker) persistForStamp(plain func() locks.Stamp, withContext func(context.Context) (locks.Stamp, error),
	withTimeout func(time.Duration) (locks.Stamp, error),
) (stamp locks.Stamp) {
	w.persist(func() { stamp = plain() },
		func(ctx context.Context) (err error) { stamp, err = withContext(ctx); return err },
		func(d time.Duration) (err error) { stamp, err = withTimeout(d); return err })
	return stamp
}
