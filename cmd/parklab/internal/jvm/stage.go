package jvm

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

type stage struct {
	jvm      *JVM
	scenario *scenario.Scenario
	blockers []string // Java knows blockers[i] as "$i", and object i as "#i"
}

// Open is a [play.Opener].
func (j *JVM) Open(ctx context.Context, sc *scenario.Scenario) (play.Stage, error) {
	if j.stranded > maxStranded {
		j.Close()
		if err := j.start(ctx); err != nil {
			return nil, err
		}
	}
	words := []any{"open", len(sc.Threads)}
	for _, o := range sc.Objects {
		number := o.Count
		if o.Kind == scenario.Condition {
			number = sc.ObjectIndex(o.Lock)
		}
		words = append(words, o.Kind, number, o.Fair)
	}
	_, err := j.ask(ctx, words...)
	return &stage{jvm: j, scenario: sc}, err
}

func (s *stage) Do(ctx context.Context, step scenario.Step) (frame play.Frame, err error) {
	clock := "none"
	if step.Time.Epoch {
		clock = "epoch"
	} else if step.Time.Given() {
		clock = "now"
	}
	target := max(s.scenario.ThreadIndex(step.Target), s.scenario.ObjectIndex(step.Target))
	reply, err := s.jvm.ask(ctx, "step", s.scenario.ThreadIndex(step.Thread), step.Verb, target,
		step.Count, clock, step.Time.Value, step.Time.Short(), s.number(step.Blocker))
	if err != nil {
		return frame, err
	}
	for view := range strings.SplitSeq(reply, ";") {
		if f := strings.Split(view, ","); len(f) == 4 {
			frame.Views = append(frame.Views, play.View{Result: s.name(f[0]), State: f[1], Blocker: s.name(f[2]), Flag: f[3] == "true"})
		}
	}
	if len(frame.Views) != len(s.scenario.Threads) {
		return frame, fmt.Errorf("cannot understand the JVM's reply %q", reply)
	}
	return frame, nil
}

func (s *stage) Close() error {
	reply, err := s.jvm.ask(context.Background(), "close")
	if err != nil {
		return err
	}
	left, err := strconv.Atoi(reply)
	s.jvm.stranded += left
	return err
}

func (s *stage) number(blocker string) string {
	if blocker == "" {
		return scenario.Null
	}
	if !slices.Contains(s.blockers, blocker) {
		s.blockers = append(s.blockers, blocker)
	}
	return "$" + strconv.Itoa(slices.Index(s.blockers, blocker))
}

// name undoes the numbering, and leaves any other word as it is.
func (s *stage) name(word string) string {
	switch i, _ := strconv.Atoi(strings.TrimLeft(word, "$#")); {
	case strings.HasPrefix(word, "$"):
		return s.blockers[i]
	case strings.HasPrefix(word, "#"):
		return s.scenario.Objects[i].Title()
	}
	return word
}
