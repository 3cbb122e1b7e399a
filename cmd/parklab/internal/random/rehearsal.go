// Package random makes scenarios from a seed, and shrinks those that fail.
package random

import (
	"context"
	"errors"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/local"
	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// A rehearsal builds a scenario step by step on this library, and keeps only steps that are fit to
// compare. After an error, it keeps none.
type rehearsal struct {
	ctx        context.Context
	scenario   scenario.Scenario
	stage      *local.Stage
	transcript play.Transcript
	err        error
}

// rehearse returns cast's threads and objects, with the steps that script gets accepted.
func rehearse(ctx context.Context, cast scenario.Scenario, script func(*rehearsal)) (*scenario.Scenario, error) {
	r := rehearsal{ctx: ctx, scenario: cast}
	r.scenario.Steps = nil
	if r.stage, r.err = local.Open(&r.scenario, parker.Exact); r.err != nil {
		return nil, r.err
	}
	script(&r)
	r.endJoined()
	if err := errors.Join(r.err, r.stage.Close()); err != nil {
		return nil, err
	}
	r.scenario.Renumber()
	return &r.scenario, nil
}

func (r *rehearsal) offer(step scenario.Step) {
	if r.err != nil || !r.transcript.Free(r.scenario.ThreadIndex(step.Thread)) ||
		r.stage.Race(step) != nil || r.differsOnPurpose(step) {
		return
	}
	r.err = r.transcript.Take(r.ctx, r.stage, &r.scenario, step)
	r.scenario.Steps = append(r.scenario.Steps, step)
}

// endJoined gives each joined thread that is free a last step, its exit. Otherwise the play would
// end it after its last step so far, which is sooner than in the rehearsal.
func (r *rehearsal) endJoined() {
	for before := -1; before != len(r.scenario.Steps); {
		before = len(r.scenario.Steps)
		for _, step := range r.scenario.Steps[:before] {
			if step.Verb == scenario.Join {
				r.offer(scenario.Step{Thread: step.Target, Verb: scenario.Exit})
			}
		}
	}
}

// differsOnPurpose knows two cases. A reader that asks for the write lock waits for itself in Java,
// and fails at once here. And the JDK can lose the read holds of a writer that awaits.
func (r *rehearsal) differsOnPurpose(step scenario.Step) bool {
	switch step.Verb {
	case scenario.TakeLock, scenario.LockInterruptibly, scenario.TryLock:
		return (step.Verb != scenario.TryLock || step.Time.Given()) &&
			r.reads(step.Thread, step.Target) && !r.holds(step.Thread, step.Target)
	case scenario.Await, scenario.AwaitUninterruptibly, scenario.AwaitUntil:
		return r.reads(step.Thread, r.scenario.Object(step.Target).Lock)
	}
	return false
}

func (r *rehearsal) holds(thread, lock string) bool {
	return r.counts(thread, scenario.GetHoldCount, lock)
}

func (r *rehearsal) reads(thread, lock string) bool {
	return r.scenario.Object(lock).Kind == scenario.RWLock && r.counts(thread, scenario.GetReadHoldCount, lock)
}

// counts has a free thread ask for a count, off the record, and reports whether it is not zero.
func (r *rehearsal) counts(thread string, verb scenario.Verb, lock string) bool {
	if r.err != nil {
		return false
	}
	var frame play.Frame
	frame, r.err = r.stage.Do(r.ctx, scenario.Step{Thread: thread, Verb: verb, Target: lock})
	return r.err == nil && frame.Views[r.scenario.ThreadIndex(thread)].Result != "0"
}
