package jvm

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

type stage struct {
	jvm      *JVM
	scenario *scenario.Scenario
	labels   []string // blockers and items; Java knows labels[i] as "$i", and object i as "#i"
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
		words = append(words, o.Kind, number, o.Fair, cmp.Or(o.Body, scenario.Null))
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
	value := step.Value
	if value == "" || step.Verb.Syntax().Value == scenario.Item {
		value = s.number(value)
	}
	reply, err := s.jvm.ask(ctx, "step", s.scenario.ThreadIndex(step.Thread), step.Verb, target,
		step.Count, clock, step.Time.Value, step.Time.Short(), s.number(step.Blocker), value)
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

func (s *stage) number(label string) string {
	if label == "" {
		return scenario.Null
	}
	if !slices.Contains(s.labels, label) {
		s.labels = append(s.labels, label)
	}
	return "$" + strconv.Itoa(slices.Index(s.labels, label))
}

var numbered = regexp.MustCompile(`\B[$#][0-9]+`)

// name undoes the numbering, and leaves the rest of the text as it is.
func (s *stage) name(text string) string {
	return numbered.ReplaceAllStringFunc(text, func(word string) string {
		i, _ := strconv.Atoi(word[1:])
		if word[0] == '$' {
			return s.labels[i]
		}
		return s.scenario.Objects[i].Title()
	})
}
