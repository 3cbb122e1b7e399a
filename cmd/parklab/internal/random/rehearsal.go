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
		r.stage.Race(step) != nil || r.knownToDiffer(step) {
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

func (r *rehearsal) holds(thread, lock string) bool {
	return r.ask(thread, scenario.GetHoldCount, lock) != "0"
}

func (r *rehearsal) reads(thread, lock string) bool {
	return r.scenario.Object(lock).Kind == scenario.RWLock && r.ask(thread, scenario.GetReadHoldCount, lock) != "0"
}

// ask has a free thread take a step that changes nothing, off the record, and returns its result.
func (r *rehearsal) ask(thread string, verb scenario.Verb, target string) string {
	if r.err != nil {
		return ""
	}
	var frame play.Frame
	if frame, r.err = r.stage.Do(r.ctx, scenario.Step{Thread: thread, Verb: verb, Target: target}); r.err != nil {
		return ""
	}
	return frame.Views[r.scenario.ThreadIndex(thread)].Result
}
