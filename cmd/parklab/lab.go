package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/jvm"
	"github.com/go-parker/parker/cmd/parklab/internal/local"
	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/random"
	"github.com/go-parker/parker/cmd/parklab/internal/report"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

const (
	usualWidth = 80 // of a terminal that does not say
	minWidth   = 60
)

// A lab plays scenarios and keeps the totals.
type lab struct {
	options
	stdout, stderr io.Writer

	theirs    play.Opener // nil without -jvm
	theirName string

	scenarios, steps, differences, faults int
}

// page is standard output, as wide as -width says, or as its terminal is.
func (l *lab) page() report.Page {
	if l.width > 0 {
		return report.Page{Writer: l.stdout, Width: l.width}
	}
	file, isFile := l.stdout.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) {
		return report.Page{Writer: l.stdout, Width: report.Unlimited}
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil || width == 0 {
		width = usualWidth
	}
	return report.Page{Writer: l.stdout, Width: max(width, minWidth)}
}

func (l *lab) playAll(ctx context.Context, scenarios []*scenario.Scenario) error {
	if l.jvm && !l.source {
		machine, err := jvm.Start(ctx, l.java)
		if err != nil {
			return err
		}
		defer machine.Close()
		l.theirs, l.theirName = machine.Open, "JVM "+machine.Version
	}
	for _, sc := range scenarios {
		if _, _, err := l.play(ctx, sc); err != nil {
			return err
		}
	}
	if err := l.playRandom(ctx); err != nil {
		return err
	}
	if l.quiet || l.scenarios > 1 {
		l.writeTotals()
	}
	return nil
}

// play shows sc in each mode, up to the first in which it differs.
func (l *lab) play(ctx context.Context, sc *scenario.Scenario) (mode parker.Mode, differs bool, err error) {
	if l.source {
		_, err := io.WriteString(l.stdout, report.Source(sc))
		return mode, false, err
	}
	l.scenarios++
	l.steps += len(sc.Steps)
	var outcome play.Outcome
	for i, mode := range l.modes {
		if i == 0 {
			outcome, err = play.Both(ctx, local.Opener(mode), l.theirs, sc)
		} else {
			outcome, err = outcome.Again(ctx, local.Opener(mode))
		}
		if err != nil {
			return mode, false, fmt.Errorf("%s: %w", sc.Name, err)
		}
		_, differs := outcome.Difference()
		if differs || !l.quiet {
			report.Write(l.page(), outcome, mode.String(), l.theirName)
			fmt.Fprintln(l.stdout)
		}
		if differs {
			l.differences++
			return mode, true, nil
		}
		if outcome.Refusal != nil {
			l.complain(outcome.Refusal)
			break
		}
	}
	return mode, false, nil
}

func (l *lab) playRandom(ctx context.Context) error {
	for i := range l.random {
		sc, err := random.Generate(ctx, l.seed+i)
		if err != nil {
			return fmt.Errorf("seed %d: %w", l.seed+i, err)
		}
		mode, differs, err := l.play(ctx, sc)
		if err != nil {
			return err
		}
		if differs {
			return l.shrink(ctx, sc, mode)
		}
	}
	return nil
}

func (l *lab) shrink(ctx context.Context, sc *scenario.Scenario, mode parker.Mode) error {
	const tries = 3 // the difference may come from a race in our code
	small, err := random.Shrink(ctx, sc, func(candidate *scenario.Scenario) (bool, error) {
		for range tries {
			outcome, err := play.Both(ctx, local.Opener(mode), l.theirs, candidate)
			if _, differs := outcome.Difference(); differs || err != nil {
				return err == nil, err
			}
		}
		return false, nil
	})
	l.page().Say("%s, shrunk from %d steps to %d. Save these lines, and play them with -jvm -mode %v:",
		sc.Name, len(sc.Steps), len(small.Steps), mode)
	fmt.Fprintf(l.stdout, "\n%s\n", small)
	return err
}

func (l *lab) writeTotals() {
	if l.source {
		return
	}
	totals := fmt.Sprintf("Scenarios played: %d. Steps: %d. Modes: %v.", l.scenarios, l.steps, l.modes)
	if l.theirs != nil {
		totals += fmt.Sprintf(" Different from %s: %d.", l.theirName, l.differences)
	}
	l.page().Say("%s", totals)
}
