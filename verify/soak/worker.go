//go:build linux

package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/locks"
)

const rounds = 6 // even, so that both queues get the same number

type queue interface {
	Put(int64)
	PutContext(context.Context, int64) error
	PutTimeout(int64, time.Duration) error
	Take() int64
	TakeContext(context.Context) (int64, error)
	TakeTimeout(time.Duration) (int64, error)
	QueueLength() int
}

type worker struct {
	*epoch
	*rand.Rand
	place int
}

func (w *worker) live() {
	bound := w.place < threadedOnes
	if bound {
		w.threads[w.place].Store(parker.Current())
	}
	w.started.CountDown()
	w.persist(w.started.Await, w.started.AwaitContext, w.started.AwaitTimeout)
	for round := range rounds {
		w.disturb()
		w.useMutex()
		w.useSemaphore()
		if bound {
			w.useReentrant()
			w.useRW()
			w.rally(round)
		}
		w.useQueue(w.queues[round%2])
		w.useFuture(round)
		w.onces[round].Do(func() { runtime.Gosched(); w.ranOnce[round].Add(1) })
	}
	w.disturb()
}

func (w *worker) brief() time.Duration { return time.Duration(1 + w.IntN(1<<w.IntN(19))) }

func (w *worker) disturb() {
	if w.calm {
		return
	}
	victim := w.threads[w.IntN(threadedOnes)].Load()
	count(unparkAfterExit, victim.State() == parker.Terminated)
	if w.IntN(2) == 0 {
		victim.Interrupt()
	} else {
		parker.Unpark(victim)
	}
}

// briefContext is canceled soon, by another goroutine or by a timer.
func (w *worker) briefContext() (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithTimeout(context.Background(), 4*w.brief())
	if w.IntN(2) == 0 {
		go cancel()
	}
	return ctx, cancel
}

// persist tries random forms of a wait until one succeeds.
func (w *worker) persist(plain func(), withContext func(context.Context) error, withTimeout func(time.Duration) error) {
	for {
		var err error
		switch w.IntN(3) {
		case 0:
			plain()
		case 1:
			ctx, cancel := w.briefContext()
			err = withContext(ctx)
			cancel()
		default:
			err = withTimeout(w.brief())
		}
		if err == nil {
			return
		}
		count(waitTimedOut, errors.Is(err, locks.ErrTimeout))
		count(waitCanceled, errors.Is(err, context.Canceled))
		count(waitInterrupted, errors.Is(err, parker.ErrInterrupted))
	}
}

// occupy stays inside for a moment, and checks that no more than limit are.
func (w *worker) occupy(inside *atomic.Int64, weight, limit int) {
	total := inside.Add(int64(weight))
	require(total <= int64(limit), "%d are inside, where %d may be", total, limit)
	if w.IntN(2) == 0 {
		runtime.Gosched()
	}
	inside.Add(-int64(weight))
}

func (w *worker) useMutex() {
	w.persist(w.mutex.Lock, w.mutex.LockContext, w.mutex.LockTimeout)
	w.occupy(&w.inMutex, 1, 1)
	w.mutex.Unlock()
}

func (w *worker) useSemaphore() {
	s, n := w.semaphore, 1+w.IntN(permits)
	w.persist(func() { s.Acquire(n) }, func(ctx context.Context) error { return s.AcquireContext(ctx, n) },
		func(d time.Duration) error { return s.AcquireTimeout(n, d) })
	w.occupy(&w.inSemaphore, n, permits)
	s.Release(n)
}

func (w *worker) useReentrant() {
	l := w.reentrant
	w.persist(l.Lock, l.LockContext, l.LockTimeout)
	l.Lock()
	w.changed.Signal()
	start, timeout := time.Now(), w.brief()
	count(signalMetTimeout, w.changed.AwaitTimeout(timeout) == nil && time.Since(start) > timeout)
	require(l.HoldCount() == 2, "a wait restored %d holds", l.HoldCount())
	w.occupy(&w.inReentrant, 1, 1)
	l.Unlock()
	l.Unlock()
}

func (w *worker) useRW() {
	l := w.rw
	if w.IntN(3) == 0 {
		w.persist(l.Lock, l.LockContext, l.LockTimeout)
		w.occupy(&w.inRW, workers, workers)
		l.RLock()
		l.Unlock()
	} else {
		w.persist(l.RLock, l.RLockContext, l.RLockTimeout)
	}
	w.occupy(&w.inRW, 1, workers)
	l.RUnlock()
}

// useQueue has the even places put and the odd ones take, so every item finds a taker.
func (w *worker) useQueue(q queue) {
	item := w.Int64()
	if w.place%2 == 0 {
		w.persist(func() { q.Put(item) }, func(ctx context.Context) error { return q.PutContext(ctx, item) },
			func(d time.Duration) error { return q.PutTimeout(item, d) })
		w.inTransit.Add(item)
		return
	}
	w.persist(func() { item = q.Take() }, func(ctx context.Context) (err error) { item, err = q.TakeContext(ctx); return err },
		func(d time.Duration) (err error) { item, err = q.TakeTimeout(d); return err })
	w.inTransit.Add(-item)
}

func (e *epoch) task(round int) func(context.Context) (int, error) {
	return func(ctx context.Context) (int, error) {
		runtime.Gosched()
		count(cancelMetRun, ctx.Err() != nil)
		return round, nil
	}
}

func (w *worker) useFuture(round int) {
	f := w.futures[round]
	if !w.calm && w.IntN(4) == 0 {
		f.Cancel(true)
	}
	f.Run()
	settled := func(_ int, err error) error {
		if errors.Is(err, locks.ErrCanceled) {
			return nil
		}
		return err
	}
	w.persist(func() { check(settled(f.Get())) }, func(ctx context.Context) error { return settled(f.GetContext(ctx)) },
		func(d time.Duration) error { return settled(f.GetTimeout(d)) })
	value, err := f.Get()
	require(f.IsCanceled() || value == round, "future %d gave %d, %v", round, value, err)
}

// rally passes a turn to and fro with a partner on the bare permit, in both languages and modes.
func (w *worker) rally(round int) {
	const strokes = 8
	turn, partner := &w.turns[w.place/2], w.threads[w.place^1].Load()
	setModeInC(parker.Mode(w.IntN(2)))
	for stroke := range strokes {
		w.awaitTurn(turn, int64(2*(round*strokes+stroke)+w.place%2))
		turn.Add(1)
		if w.IntN(2) == 0 {
			parker.Unpark(partner)
		} else {
			unparkInC(partner)
		}
	}
}

func (w *worker) awaitTurn(turn *atomic.Int64, want int64) {
	for ; turn.Load() < want; parker.ClearInterrupt() {
		switch w.IntN(6) {
		case 0:
			awaitTurnInC(turn, want, time.Duration(w.IntN(2))*w.brief())
		case 1:
			parker.ParkNanos(turn, w.brief())
		case 2:
			parker.ParkUntil(turn, time.Now())
		case 3:
			ctx, cancel := w.briefContext()
			parker.ParkContext(ctx, turn)
			cancel()
		default:
			parker.Park(turn)
		}
	}
}
