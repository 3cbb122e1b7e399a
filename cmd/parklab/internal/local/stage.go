// Package local plays scenarios on this library. It takes over thread.Observer for the process.
package local

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
	"github.com/go-parker/parker/internal/thread"
)

// A Stage is a [play.Stage] with a bound thread for each thread of the scenario.
type Stage struct {
	scenario *scenario.Scenario
	actors   []*actor
	objects  []any

	// live is what the Context forms get. It can be canceled, as most are, but not during the play.
	live   context.Context
	cancel context.CancelFunc

	closing chan struct{}
}

// An actor waits for its steps on a channel, which leaves its permit alone.
type actor struct {
	*parker.Thread
	steps     chan scenario.Step
	busy      atomic.Bool
	abandoned atomic.Bool

	aside       atomic.Pointer[aside] // nil outside sleep and join
	interrupted chan struct{}         // a hint to look at the flag again

	step      scenario.Step // the last that it was given
	lastSleep uint64        // the last that a frame showed

	mu     sync.Mutex
	result string
	parks  []string
}

var actors sync.Map // *thread.Record to *actor

var observe = sync.OnceFunc(func() {
	observer := func(event thread.ParkEvent) {
		if a, ok := actors.Load(event.Thread); ok {
			a.(*actor).parked(event.Branch)
		}
	}
	thread.Observer.Store(&observer)
})

// parked runs on the actor's thread at the end of each park. It is also the only way out of an
// uninterruptible wait that will never end.
func (a *actor) parked(branch thread.Branch) {
	if a.abandoned.Load() {
		runtime.Goexit()
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.parks = append(a.parks, branch.String())
}

// Opener returns a [play.Opener] whose threads have the given mode.
func Opener(mode parker.Mode) play.Opener {
	return func(_ context.Context, sc *scenario.Scenario) (play.Stage, error) { return Open(sc, mode) }
}

// Open makes the threads and objects of sc.
func Open(sc *scenario.Scenario, mode parker.Mode) (*Stage, error) {
	observe()
	s := &Stage{scenario: sc, closing: make(chan struct{})}
	s.live, s.cancel = context.WithCancel(context.Background())
	for _, o := range sc.Objects {
		s.objects = append(s.objects, s.newObject(o))
	}
	for _, name := range sc.Threads {
		a := &actor{steps: make(chan scenario.Step, 1), interrupted: make(chan struct{}, 1)}
		t, err := parker.Start(func() { s.serve(a) }, parker.WithName(name), parker.WithMode(mode))
		if err != nil {
			return nil, errors.Join(err, s.Close())
		}
		a.Thread = t
		actors.Store(a.record(), a)
		s.actors = append(s.actors, a)
	}
	return s, nil
}

func (a *actor) record() *thread.Record { return (*thread.Record)(a.Thread) }

func (s *Stage) serve(a *actor) {
	for step := range a.steps {
		result := s.attempt(step)
		a.mu.Lock()
		a.result = result
		a.mu.Unlock()
		if step.Verb == scenario.Exit {
			return
		}
		a.busy.Store(false)
	}
}

// Do implements [play.Stage]. It refuses a step that turned out to be a race.
func (s *Stage) Do(ctx context.Context, step scenario.Step) (play.Frame, error) {
	race := s.Race(step)
	index := s.scenario.ThreadIndex(step.Thread)
	a := s.actors[index]
	a.step = step
	a.busy.Store(true)
	a.steps <- step
	if err := s.settle(ctx); err != nil {
		return play.Frame{}, err
	}
	frame := s.frame()
	if view := frame.Views[index]; race != nil && (view.Blocked() || view.Result == play.TimedOut) {
		return play.Frame{}, &scenario.Error{File: s.scenario.Name, Line: step.Line, Err: race}
	}
	return frame, nil
}

// settle returns once every thread has twice been seen in the same rest. They were then all at
// rest at one moment, with nobody left to wake them.
func (s *Stage) settle(ctx context.Context) error {
	ctx, cancel := play.WithPatience(ctx)
	defer cancel()
	for polls := 0; ctx.Err() == nil; polls++ {
		if before := s.rests(); before != nil && slices.Equal(before, s.rests()) {
			return nil
		}
		runtime.Gosched()
		pause(time.Duration(min(polls, 100)) * 10 * time.Microsecond)
	}
	return context.Cause(ctx)
}

// rests returns the number of each thread's sleep, or 0 if it is free or gone. It returns nil if
// one is not at rest.
func (s *Stage) rests() []uint64 {
	rests := make([]uint64, len(s.actors))
	for i, a := range s.actors {
		if !a.busy.Load() || a.State() == parker.Terminated {
			continue
		}
		if a.restsAside() {
			rests[i] = math.MaxUint64
			continue
		}
		sleep, asleep := a.record().Asleep()
		if !asleep || a.step.Time.Short() && a.State() != parker.Waiting {
			return nil
		}
		rests[i] = sleep.Number
	}
	return rests
}

func (s *Stage) frame() (frame play.Frame) {
	for _, a := range s.actors {
		a.mu.Lock()
		result, parks := a.result, a.parks
		a.result, a.parks = "", nil
		a.mu.Unlock()
		if sleep, asleep := a.record().Asleep(); asleep && sleep.Number != a.lastSleep {
			a.lastSleep = sleep.Number
			parks = append(parks, asleepOn[sleep.Branch])
		}
		frame.Views = append(frame.Views, play.View{
			Result: result, State: a.shownState(), Blocker: s.blockerOf(a), Flag: a.IsInterrupted(),
		})
		frame.Inside = append(frame.Inside, play.Inside{Permit: a.State() != parker.Terminated && a.record().HasPermit(), Parks: parks})
	}
	return frame
}

var asleepOn = map[thread.Branch]string{
	thread.WaitedRelative: "asleep on the relative condvar",
	thread.WaitedAbsolute: "asleep on the absolute condvar",
}

// Close implements [play.Stage].
func (s *Stage) Close() error {
	defer s.cancel()
	close(s.closing)
	for _, a := range s.actors {
		// An interrupt ends every wait for a queue, which need not survive a Goexit in its middle.
		kind := s.scenario.Object(a.step.Target).Kind
		a.abandoned.Store(kind != scenario.Queue && kind != scenario.SyncQueue)
		close(a.steps)
		a.Interrupt()
	}
	ctx, cancel := play.WithPatience(context.Background())
	defer cancel()
	for _, a := range s.actors {
		select {
		case <-a.Done():
			actors.Delete(a.record())
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}
