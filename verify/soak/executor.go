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
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/locks"
)

var (
	callWithdrawn      = newRace("calls left an executor's queue with their context")
	callInterrupted    = newRace("calls were refused or withdrawn by an interrupt")
	callOutlivedCancel = newRace("calls had begun when their context ended")
	callMetClose       = newRace("calls met the closing of their executor")
	cancelMetCall      = newRace("submitted calls were canceled while running")
	submitFoundNoRoom  = newRace("calls were submitted to a full queue")
	callInsideModal    = newRace("calls ran inside a modal call of a hosted loop")
	wakeUpSwallowed    = newRace("calls swallowed the wake-up of a hosted loop")
)

func init() { drills = append(drills, callOneThread) }

// A switchboard is one executor and the accounts of its calls.
type switchboard struct {
	*executor.Executor
	calm     bool       // no cancels, interrupts or early Close, which could hide a lost wake-up
	loop     *eventLoop // nil unless the executor is hosted
	inside   atomic.Int64
	ran      int // only the thread writes it
	answered atomic.Int64
}

// callOneThread has goroutines, bound threads and C threads call one executor, which may be hosted,
// and may be closed or exit under them. It checks that each call ran, in order, exactly when its caller was told so.
func callOneThread(random *rand.Rand) {
	s := &switchboard{calm: random.IntN(3) == 0}
	if random.IntN(2) == 0 {
		s.loop = &eventLoop{events: make(chan struct{}, 1), modal: random.IntN(2) == 0}
		defer s.loop.host(&s.Executor)()
	} else {
		var err error
		s.Executor, err = executor.New()
		check(err)
	}
	e := s.Executor
	if random.IntN(4) == 0 {
		s.overfill()
	}
	var callers sync.WaitGroup
	for caller := range 1 + random.IntN(12) {
		own := rand.New(rand.NewPCG(random.Uint64(), 0))
		body := func() { s.makeCalls(own) }
		callers.Go(func() {
			switch caller % 6 {
			case 1:
				check(parker.Run(body))
			case 3:
				startCThread(body)()
			default:
				body()
			}
		})
	}
	if !s.calm && random.IntN(2) == 0 {
		time.Sleep(time.Duration(random.IntN(1000)) * time.Microsecond)
		if random.IntN(2) == 0 {
			require(e.Do(context.Background(), runtime.Goexit) != nil, "Goexit was no error")
		}
		e.Close()
	}
	callers.Wait()
	require(e.QueueLength() == 0, "a ghost is queued on %v", e)
	e.Close()
	require(int64(s.ran) == s.answered.Load(), "%d calls ran, but %d callers were told so", s.ran, s.answered.Load())
}

// An eventLoop is a toolkit whose wake-ups merge. Its calls are modal or swallow wake-ups, but not both,
// so that it does not depend on the executor's timer.
type eventLoop struct {
	events chan struct{}
	modal  bool
	gone   atomic.Bool
	depth  int // of modal calls
}

// host sets *e, and returns a function that waits for Host to end.
func (l *eventLoop) host(e **executor.Executor) (wait func()) {
	var running sync.WaitGroup
	made := make(chan struct{})
	running.Go(func() {
		defer l.gone.Store(true)
		check(executor.Host(l.wake, func(hosted *executor.Executor) {
			*e = hosted
			close(made)
			l.turnUntil(hosted, new(bool))
		}))
	})
	<-made
	return running.Wait
}

func (l *eventLoop) wake() {
	select {
	case l.events <- struct{}{}:
	default:
	}
	require(!l.gone.Load(), "the hook ran after Host")
}

func (l *eventLoop) turnUntil(e *executor.Executor, done *bool) {
	for open := true; open && !*done; open = e.RunQueued() {
		<-l.events
	}
}

func (s *switchboard) disturbLoop() {
	err := s.Do(context.Background(), func() {
		if !s.loop.modal {
			runtime.Gosched()
			select {
			case <-s.loop.events:
				count(wakeUpSwallowed, true)
			default:
			}
			return
		}
		if done := false; s.Post(func() { done = true }) == nil {
			s.loop.depth++
			s.loop.turnUntil(s.Executor, &done)
			s.loop.depth--
		}
	})
	require(err == nil || !s.calm, "an undisturbed call returned %v", err)
}

// overfill submits more than there is room for, behind a call that waits until the queue is full.
func (s *switchboard) overfill() {
	last := s.submit(func(context.Context) {
		for s.QueueLength() < executor.QueueLimit {
			runtime.Gosched()
		}
	})
	for range executor.QueueLimit + 50 {
		count(submitFoundNoRoom, s.QueueLength() == executor.QueueLimit)
		last = s.submit(func(context.Context) {
			require(s.QueueLength() <= executor.QueueLimit, "%v is over its limit", s)
		})
	}
	_, err := last.Get()
	check(err)
}

// submit returns nil if the executor is closed or the caller interrupted.
func (s *switchboard) submit(fn func(context.Context)) *locks.Future[bool] {
	future, err := executor.Submit(context.Background(), s.Executor, func(ctx context.Context) (bool, error) {
		fn(ctx)
		return true, nil
	})
	require(err == nil || !s.calm, "Submit failed: %v", err)
	return future
}

func (s *switchboard) makeCalls(random *rand.Rand) {
	latest := -1 // of this caller's calls to have run; only the thread uses it
	for turn := range 60 {
		inOrder := func() {
			require(latest < turn, "call %d ran after call %d", turn, latest)
			latest = turn
		}
		if !s.calm && random.IntN(5) == 0 {
			s.submitAndCancel(inOrder)
		} else if s.loop != nil && random.IntN(8) == 0 {
			s.disturbLoop()
		} else {
			s.call(random, inOrder)
		}
	}
}

func (s *switchboard) submitAndCancel(fn func()) {
	var begun atomic.Bool
	future := s.submit(func(context.Context) {
		fn()
		begun.Store(true)
		parker.ParkNanos(nil, 20*time.Microsecond)
	})
	if future != nil {
		runtime.Gosched()
		running := begun.Load()
		count(cancelMetCall, future.Cancel(true) && running)
	}
}

func (s *switchboard) call(random *rand.Rand, fn func()) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	if !s.calm && random.IntN(2) == 0 {
		disturb := cancel
		if self := parker.Current(); self != nil && random.IntN(2) == 0 {
			disturb = self.Interrupt
		}
		defer time.AfterFunc(time.Duration(random.IntN(50_000)), disturb).Stop()
	}
	ran, dawdles := false, random.IntN(16) == 0
	err := s.Do(ctx, func() {
		require(s.inside.Add(1) == 1 && parker.Current() == s.Thread(), "a call ran beside another, or off its thread")
		defer s.inside.Add(-1)
		require(!s.Thread().IsInterrupted(), "an interrupt reached the next call")
		check(s.Do(context.Background(), fn))
		if dawdles {
			runtime.Gosched()
		}
		count(callOutlivedCancel, ctx.Err() != nil)
		count(callInsideModal, s.loop != nil && s.loop.depth > 0)
		ran = true
		s.ran++
	})
	require(ran == (err == nil), "a call that ran (%v) returned %v", ran, err)
	require(ran || !s.calm, "an undisturbed call returned %v", err)
	if ran {
		s.answered.Add(1)
	}
	count(callWithdrawn, errors.Is(err, context.Canceled))
	count(callInterrupted, errors.Is(err, parker.ErrInterrupted))
	count(callMetClose, errors.Is(err, executor.ErrClosed))
}
