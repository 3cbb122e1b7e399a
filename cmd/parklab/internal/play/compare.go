package play

import (
	"context"
	"errors"
	"slices"

	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// An Outcome is one scenario as this library played it, and as a JVM did.
type Outcome struct {
	Scenario *scenario.Scenario
	Ours     *Transcript
	Theirs   *Transcript // nil if no JVM was asked
	Refusal  error       // why our side stopped at a step, if it did
}

// Both plays sc on our stage, and on theirs unless that is nil. An error is the fault of a stage; a
// fault of the scenario is in Refusal.
func Both(ctx context.Context, ours, theirs Opener, sc *scenario.Scenario) (Outcome, error) {
	o, err := Outcome{Scenario: sc}.Again(ctx, ours)
	if err != nil || theirs == nil {
		return o, err
	}
	var refusal *scenario.Error
	// A refusal may come from a difference in an earlier step, so those are still compared.
	if o.Theirs, err = replay(ctx, theirs, sc, o.Ours.Frames); errors.As(err, &refusal) {
		err = nil // a thread is free on one side only, which the frames show
	}
	return o, err
}

// Again plays the scenario on another of our stages, and keeps what the JVM showed.
func (o Outcome) Again(ctx context.Context, ours Opener) (_ Outcome, err error) {
	o.Refusal = nil
	o.Ours, err = Run(ctx, ours, o.Scenario)
	if _, refused := errors.AsType[*scenario.Error](err); refused {
		o.Refusal, err = err, nil
	}
	return o, err
}

// Difference returns the index of the first frame in which the two sides differ, or the number of
// frames if only the final permits do.
func (o Outcome) Difference() (frame int, differs bool) {
	if o.Theirs == nil {
		return 0, false
	}
	for i, ours := range o.Ours.Frames {
		if i == len(o.Theirs.Frames) || !slices.Equal(ours.Views, o.Theirs.Frames[i].Views) {
			return i, true
		}
	}
	return len(o.Ours.Frames), o.Refusal == nil && !slices.Equal(o.Ours.Permits, o.Theirs.Permits)
}
