package play

import (
	"context"

	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// endings gives join its meaning. A Java thread ends with its code, so a thread that is joined
// exits as soon as it is free and has no step left. The exit has the line of the join.
type endings struct {
	scenario *scenario.Scenario
	needed   map[string]int // how many of the scenario's steps it takes to reach each thread's last
	exits    []scenario.Step
}

func newEndings(sc *scenario.Scenario) *endings {
	e := &endings{scenario: sc, needed: map[string]int{}}
	for i, step := range sc.Steps {
		e.needed[step.Thread] = i + 1
	}
	return e
}

func (e *endings) noteJoin(step scenario.Step) {
	if step.Verb != scenario.Join {
		return
	}
	for _, exit := range e.exits {
		if exit.Thread == step.Target {
			return
		}
	}
	e.exits = append(e.exits, scenario.Step{Line: step.Line, Thread: step.Target, Verb: scenario.Exit})
}

// take plays the exits that are due once so many of the scenario's steps are taken.
func (e *endings) take(ctx context.Context, t *Transcript, stage Stage, taken int) error {
	for _, exit := range e.exits {
		if e.needed[exit.Thread] <= taken && t.Free(e.scenario.ThreadIndex(exit.Thread)) {
			if err := t.Take(ctx, stage, e.scenario, exit); err != nil {
				return err
			}
			return e.take(ctx, t, stage, taken) // the exit may have freed a thread that is joined too
		}
	}
	return nil
}
