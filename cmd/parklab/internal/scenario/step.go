package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

func (p *parser) step(l *line) (err error) {
	step := Step{Line: l.number, Thread: p.names[fold(l.next())].Name}
	l.next() // the colon
	if l.peek() == "" {
		return missing(`THREAD: VERB, such as "a: park"`)
	}
	if isJava(l.words) {
		if l.words, err = p.fromJava(step.Thread, strings.Join(l.words, " ")); err != nil {
			return err
		}
	}
	if step.Verb, err = findVerb(l.next()); err != nil {
		return err
	}
	if err := p.arguments(l, &step); err != nil {
		return err
	}
	if err := p.checkStart(step); err != nil {
		return err
	}
	p.Steps = append(p.Steps, step)
	return nil
}

// checkStart allows a start only where nobody can tell that the thread has been there all along.
func (p *parser) checkStart(step Step) error {
	if step.Verb != Start {
		return nil
	}
	if step.Target == step.Thread {
		return fmt.Errorf("%s cannot start itself: give the step to another thread, such as main", step.Thread)
	}
	first := slices.IndexFunc(p.Steps, func(s Step) bool { return s.Thread == step.Target || s.Target == step.Target })
	switch {
	case first < 0:
		return nil
	case p.Steps[first].Verb == Start && p.Steps[first].Target == step.Target:
		return fmt.Errorf("%s was started in line %d, and a thread starts only once: remove this step", step.Target, p.Steps[first].Line)
	case p.Steps[first].Verb == Unpark && p.Steps[first].Thread != step.Target:
		return fmt.Errorf("line %d unparks %s before its start, which Java loses and parklab cannot show: move the start above that line",
			p.Steps[first].Line, step.Target)
	}
	return fmt.Errorf("line %d uses %s before its start, and parklab has only started threads: move the start above that line",
		p.Steps[first].Line, step.Target)
}

func (p *parser) arguments(l *line, step *Step) (err error) {
	syntax, usage := step.Verb.Syntax(), step.Verb.Usage()

	if syntax.Target != nil {
		if l.peek() == "" {
			return missing(usage)
		}
		if step.Target, err = p.target(l.next(), step.Verb); err != nil {
			return err
		}
	}
	if syntax.Value != "" {
		if l.peek() == "" {
			return missing(usage)
		}
		if step.Value, err = p.value(l.next(), syntax.Value); err != nil {
			return err
		}
	}
	if syntax.Count {
		step.Count = 1
		if _, notCount := strconv.Atoi(l.peek()); l.peek() != "" && (syntax.Timeout == Never || notCount == nil) {
			if step.Count, err = parseCount(l.next(), -MaxCount); err != nil {
				return err
			}
		}
	}
	if syntax.Deadline || syntax.Timeout == Required || syntax.Timeout == Optional && l.peek() != "" {
		if l.peek() == "" {
			return missing(usage)
		}
		if step.Time, err = p.time(l, step.Verb); err != nil {
			return err
		}
	}
	if syntax.Blocker == Required && l.peek() == "" {
		return missing(usage)
	}
	if syntax.Blocker != Never && l.peek() != "" {
		if step.Blocker, err = p.blocker(l.next(), step.Verb); err != nil {
			return err
		}
	}
	if step.Verb == Park && l.peek() != "" && (looksLikeTime(step.Blocker) || looksLikeTime(l.peek())) {
		return errors.New(`park takes no time: write parkNanos, with the time as one word and first, as in "parkNanos 5ms"`)
	}
	return l.end(usage)
}

var timeUnits = strings.Fields("ns us μs ms s m h sec min nanos micros millis nanoseconds microseconds milliseconds second seconds minute minutes hour hours")

func (p *parser) time(l *line, verb Verb) (Time, error) {
	word := l.next()
	// In "parkNanos 5 ms", the unit would otherwise pass for a blocker.
	if _, isUnit := find(l.peek(), timeUnits); isUnit {
		if _, err := strconv.ParseFloat(word, 64); err == nil {
			return Time{}, errors.New("a space stands between a time and its unit: write them as one word, such as 5ms or 1h")
		}
	}
	t, err := verb.ParseTime(word)
	if p.shortWait += t.Wait(); p.shortWait > MaxTotalShort {
		return Time{}, fmt.Errorf("the times that run out add up to more than %v: shorten them", MaxTotalShort)
	}
	return t, err
}

func (p *parser) blocker(word string, verb Verb) (string, error) {
	if verb == SetCurrentBlocker && strings.EqualFold(word, Null) {
		return "", nil
	}
	return p.label(word)
}

// label returns the first spelling of a blocker or an item.
func (p *parser) label(word string) (string, error) {
	if p.labels[fold(word)] == "" {
		p.labels[fold(word)] = word
	}
	return p.labels[fold(word)], checkName(word)
}

func (p *parser) value(word string, kind ValueKind) (string, error) {
	switch kind {
	case Phase:
		phase, err := strconv.ParseInt(word, 10, 32)
		if err != nil {
			return "", fmt.Errorf("%s is not a phase: write the number of the one to wait for the end of, such as 0", quote(word))
		}
		return strconv.FormatInt(phase, 10), nil
	case Boolean:
		if truth, known := find(word, []string{"true", "false"}); known {
			return truth, nil
		}
		return "", fmt.Errorf("%s does not say whether to interrupt the task: write true or false", quote(word))
	}
	return p.label(word)
}

func parseCount(word string, least int) (int, error) {
	count, err := strconv.Atoi(word)
	if err != nil || count < least || count > MaxCount {
		return 0, fmt.Errorf("%s is not a count: write a whole number from %d to %d", quote(word), least, MaxCount)
	}
	return count, nil
}
