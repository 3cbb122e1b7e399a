// Package play takes a scenario through a stage, this library or a JVM, and compares what two stages showed.
package play

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// A Stage has the threads and objects of one scenario.
type Stage interface {
	// Do gives a step to a thread that is free. It returns once every thread is free, has ended, or
	// sleeps with nobody having woken it and no short time running. The frame leaves out the step.
	Do(ctx context.Context, step scenario.Step) (Frame, error)

	// Close ends the threads, also those that are blocked.
	Close() error
}

// WithPatience limits the wait for one step, so that a stage that never settles is reported.
func WithPatience(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, 2*time.Minute, errors.New("the threads did not come to rest in 2 minutes"))
}

// An Opener makes the stage for a scenario.
type Opener func(context.Context, *scenario.Scenario) (Stage, error)

// The states of a thread, as Java names them. A thread between steps is Runnable.
const (
	Runnable     = "RUNNABLE"
	Waiting      = "WAITING"
	TimedWaiting = "TIMED_WAITING"
	Terminated   = "TERMINATED"
)

// The results of a step, apart from booleans, numbers, states, blockers and items.
const (
	Returned    = "returned"
	TimedOut    = "timed out"
	Interrupted = "interrupted"
	NotHeld     = "not held"
	BadCount    = "bad count"

	Broken         = "broken"
	NotRegistered  = "not registered"
	TooManyParties = "too many parties"
	Canceled       = "canceled"
	Threw          = "threw" // the action, the hook or the task

	WriteStamp      = "write stamp"
	ReadStamp       = "read stamp"
	OptimisticStamp = "optimistic stamp"
	NoStamp         = "no stamp"
)

// The blockers of a body that parks.
const (
	InAction = "action"
	InHook   = "hook"
	InTask   = "task"
)

// A View is what every stage can say about one thread after a step.
type View struct {
	Result  string // of the thread's own step, if that has just ended
	State   string
	Blocker string // a name, an object's title, or scenario.Null
	Flag    bool
}

// Blocked reports whether the thread sleeps in a step.
func (v View) Blocked() bool { return v.State == Waiting || v.State == TimedWaiting }

// Inside is what only this library can say about one thread after a step.
type Inside struct {
	Permit bool
	Parks  []string // the branch of each park that ended, and then of the one that began to sleep
}

// A Frame is the scene after one step, with an entry for each thread.
type Frame struct {
	Step   scenario.Step
	Views  []View
	Inside []Inside // nil from a JVM
}

// A Transcript is all that a stage showed.
type Transcript struct {
	Frames []Frame

	// Permits says which threads had a permit in the end, as a last park by each free thread showed.
	// It is nil if the scenario did not get that far.
	Permits []bool
}

// BlockedIn returns the step in which a thread is blocked after the last frame.
func (t *Transcript) BlockedIn(sc *scenario.Scenario, thread int) (scenario.Step, bool) {
	if t.Last(thread).Blocked() {
		for _, frame := range slices.Backward(t.Frames) {
			if frame.Step.Thread == sc.Threads[thread] {
				return frame.Step, true
			}
		}
	}
	return scenario.Step{}, false
}

// Last returns the view of a thread after the last frame.
func (t *Transcript) Last(thread int) View {
	if len(t.Frames) == 0 {
		return View{State: Runnable}
	}
	return t.Frames[len(t.Frames)-1].Views[thread]
}

// Free reports whether a thread can take a step after the last frame.
func (t *Transcript) Free(thread int) bool { return t.Last(thread).State == Runnable }

// Take plays one more step. A step that cannot be played gives a *scenario.Error.
func (t *Transcript) Take(ctx context.Context, stage Stage, sc *scenario.Scenario, step scenario.Step) error {
	if thread := sc.ThreadIndex(step.Thread); !t.Free(thread) {
		err := fmt.Errorf("%s has exited and cannot take a step: remove the step or the exit", step.Thread)
		if pending, blocked := t.BlockedIn(sc, thread); blocked {
			err = fmt.Errorf("%s cannot take a step, since it is still blocked in %q of line %d: have another thread wake it first",
				step.Thread, pending, pending.Line)
		}
		return &scenario.Error{File: sc.Name, Line: step.Line, Err: err}
	}
	frame, err := stage.Do(ctx, step)
	if err != nil {
		return err
	}
	frame.Step = step
	t.Frames = append(t.Frames, frame)
	return nil
}

// Run plays all of sc on a new stage. After an error, the transcript holds the steps before it.
func Run(ctx context.Context, open Opener, sc *scenario.Scenario) (*Transcript, error) {
	return run(ctx, open, sc, func(t *Transcript, stage Stage) error {
		ends := newEndings(sc)
		for i, step := range sc.Steps {
			ends.noteJoin(step)
			if err := ends.take(ctx, t, stage, i); err != nil {
				return err
			}
			if err := t.Take(ctx, stage, sc, step); err != nil {
				return err
			}
		}
		return ends.take(ctx, t, stage, len(sc.Steps))
	})
}

// replay plays the steps that another stage took, and adds none.
func replay(ctx context.Context, open Opener, sc *scenario.Scenario, frames []Frame) (*Transcript, error) {
	return run(ctx, open, sc, func(t *Transcript, stage Stage) error {
		for _, frame := range frames {
			if err := t.Take(ctx, stage, sc, frame.Step); err != nil {
				return err
			}
		}
		return nil
	})
}

func run(ctx context.Context, open Opener, sc *scenario.Scenario, script func(*Transcript, Stage) error) (t *Transcript, err error) {
	t = new(Transcript)
	stage, err := open(ctx, sc)
	if err != nil {
		return t, err
	}
	defer func() {
		if closeErr := stage.Close(); err == nil {
			err = closeErr
		}
	}()
	if err := script(t, stage); err != nil {
		return t, err
	}
	t.Permits, err = t.probePermits(ctx, stage, sc)
	return t, err
}

// probePermits is the only way to learn of a JVM's permit: with the flag clear, a park returns if
// and only if it is there.
func (t *Transcript) probePermits(ctx context.Context, stage Stage, sc *scenario.Scenario) ([]bool, error) {
	permits := make([]bool, len(sc.Threads))
	for i, name := range sc.Threads {
		if !t.Free(i) {
			continue
		}
		for _, verb := range []scenario.Verb{scenario.Interrupted, scenario.Park} {
			frame, err := stage.Do(ctx, scenario.Step{Thread: name, Verb: verb})
			if err != nil {
				return nil, err
			}
			permits[i] = !frame.Views[i].Blocked()
		}
	}
	return permits, nil
}
