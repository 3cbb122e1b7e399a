package random

import (
	"context"
	"slices"

	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// Shrink takes steps away from a scenario that fails, until no single one can go, and then the
// threads and objects that no step uses. Every candidate is fit to compare, like a generated one.
func Shrink(ctx context.Context, sc *scenario.Scenario, fails func(*scenario.Scenario) (bool, error)) (*scenario.Scenario, error) {
	// try makes the candidate the new sc if it still fails.
	try := func(cast scenario.Scenario, steps []scenario.Step) (bool, error) {
		candidate, err := keepFit(ctx, cast, steps)
		if err != nil || len(candidate.Steps) == 0 {
			return false, err
		}
		failed, err := fails(candidate)
		if failed {
			sc = candidate
		}
		return failed, err
	}

	for before := 0; before != len(sc.Steps); {
		before = len(sc.Steps)
		for size := (before + 1) / 2; size > 0; size /= 2 {
			for end := len(sc.Steps); end > 0; end = min(end-size, len(sc.Steps)) {
				if _, err := try(*sc, slices.Concat(sc.Steps[:max(end-size, 0)], sc.Steps[end:])); err != nil {
					return sc, err
				}
			}
		}
	}
	_, err := try(withoutUnused(*sc), sc.Steps)
	return sc, err
}

func keepFit(ctx context.Context, cast scenario.Scenario, steps []scenario.Step) (*scenario.Scenario, error) {
	return rehearse(ctx, cast, func(r *rehearsal) {
		for _, step := range steps {
			r.offer(step)
		}
	})
}

func withoutUnused(sc scenario.Scenario) scenario.Scenario {
	used := map[string]bool{}
	for _, step := range sc.Steps {
		used[step.Thread], used[step.Target], used[sc.Object(step.Target).Lock] = true, true, true
	}
	sc.Threads = slices.DeleteFunc(slices.Clone(sc.Threads), func(name string) bool { return !used[name] })
	sc.Objects = slices.DeleteFunc(slices.Clone(sc.Objects), func(o scenario.Object) bool { return !used[o.Name] })
	return sc
}
