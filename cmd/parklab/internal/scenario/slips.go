package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// A slip is something that plays, but is probably not what was meant. It gets a warning.

func (p *parser) warn(line int, format string, args ...any) {
	p.Warnings = append(p.Warnings, &Error{File: p.Name, Line: line, Err: fmt.Errorf("warning: "+format, args...)})
}

func (p *parser) findSlips() {
	last := map[string]Step{} // of each thread, until a warning has named it
	for _, step := range p.Steps {
		p.checkBlocker(step)
		p.checkItem(step)
		p.checkUnit(step)
		if p.checkSleepIsOver(last[step.Target], step) {
			delete(last, step.Target)
		}
		last[step.Thread] = step
	}
	p.checkNames()
	slices.SortStableFunc(p.Warnings, func(a, b *Error) int { return a.Line - b.Line })
}

var numberAndUnit = regexp.MustCompile(`^-?[0-9][0-9._]*(\pL*)$`)

func looksLikeTime(word string) bool {
	if _, err := time.ParseDuration(strings.ToLower(word)); err == nil || strings.EqualFold(word, "max") {
		return true
	}
	match := numberAndUnit.FindStringSubmatch(word)
	if match == nil {
		return false
	}
	_, isUnit := find(match[1], timeUnits)
	return isUnit || match[1] == "" || strings.EqualFold(match[1], "L")
}

// meantTime returns a time that parkNanos takes, and that is like word if it can be.
func meantTime(word string) string {
	if _, err := strconv.Atoi(word); err == nil {
		word += "ms"
	}
	if _, err := ParkNanos.ParseTime(word); err != nil {
		return "100ms"
	}
	return word
}

func (p *parser) checkBlocker(step Step) {
	other := p.names[fold(step.Blocker)]
	switch {
	case step.Verb == SetCurrentBlocker:
	case looksLikeTime(step.Blocker) && step.Verb == Park:
		p.warn(step.Line, "park takes no time, so %q is its blocker and it waits with no limit: for a timed park, write %q",
			step.Blocker, "parkNanos "+meantTime(step.Blocker))
	case looksLikeTime(step.Blocker):
		p.warn(step.Line, "%s takes one time, so %q is its blocker: remove one of the two", step.Verb, step.Blocker)
	case other.Kind == Thread && other.Name != step.Thread:
		p.warn(step.Line, "a thread can park only itself, so this parks %s with %q as its blocker: to park %s, write %q",
			step.Thread, step.Blocker, other.Name, Step{Thread: other.Name, Verb: step.Verb, Time: step.Time})
	}
}

func (p *parser) checkItem(step Step) {
	if _, notNumber := strconv.ParseFloat(step.Value, 64); step.Verb == Offer && !step.Time.Given() && notNumber != nil && looksLikeTime(step.Value) {
		p.warn(step.Line, "the item comes first, so this offers %q and does not wait: for a timed offer, write %q",
			step.Value, "offer "+step.Target+" x "+step.Value)
	}
}

// checkUnit finds a bare number whose unit the verb does not give away. 0 and 1 are left alone,
// since they are how the edge cases are written.
func (p *parser) checkUnit(step Step) {
	number, err := strconv.ParseInt(step.Time.Text, 10, 64)
	switch {
	case err != nil || number <= 1 || !step.Time.Short() || step.Verb == ParkNanos || step.Verb.Syntax().Millis:
	case !step.Time.Epoch:
		p.warn(step.Line, "%d with no unit is nanoseconds: write the unit, as in %dns or 5ms, or 1h to stay blocked", number, number)
	case number <= (24 * time.Hour).Milliseconds():
		p.warn(step.Line, "the deadline %d counts milliseconds from 1970, so it has passed: for one from now, write +5ms, or +1h to stay blocked", number)
	}
}

// checkSleepIsOver finds a step that expects to meet a thread in its sleep.
func (p *parser) checkSleepIsOver(before, step Step) bool {
	if before.Verb != Sleep || before.Time.Wait() == 0 || step.Thread == step.Target || step.Verb != Interrupt && step.Verb != GetState {
		return false
	}
	p.warn(step.Line, `%s is awake again, since its sleep in line %d ends before the next step begins: to find it asleep, write "sleep 1h"`,
		step.Target, before.Line)
	return true
}

// A use is how the steps use one name.
type use struct {
	Object
	line, count   int  // the first, and how many
	waits, awakes bool // some step waits on it or takes it; some step signals it or gives it up
}

func (p *parser) uses() (uses []*use) {
	byName := map[string]*use{}
	note := func(name string, line int) *use {
		if byName[name] == nil {
			byName[name] = &use{Object: p.names[fold(name)], line: line}
			uses = append(uses, byName[name])
		}
		byName[name].count++
		return byName[name]
	}
	for _, step := range p.Steps {
		note(step.Thread, step.Line)
		if step.Target == "" || step.Target == Null {
			continue
		}
		switch u := note(step.Target, step.Line); step.Verb {
		case Await, AwaitUninterruptibly, AwaitUntil, TakeLock, LockInterruptibly, TryLock:
			u.waits = true
		case Signal, SignalAll, Unlock:
			u.awakes = true
		}
	}
	for _, name := range p.Threads {
		if byName[name] == nil {
			note(name, 0) // only declared
		}
	}
	return uses
}

// checkNames finds a name that made a new thread or object by its use, where an old one was meant.
// Of two such names, the rarer is blamed, or else the later.
func (p *parser) checkNames() {
	uses := p.uses()
	for i, u := range uses {
		if p.explicit[fold(u.Name)] {
			continue
		}
		for j, other := range uses {
			blamed := p.explicit[fold(other.Name)] || u.count < other.count || u.count == other.count && j < i
			if j != i && other.Kind == u.Kind && (blamed && mistyped(u, other) || unpaired(u, other) && !mistyped(other, u)) {
				p.warn(u.line, "%q makes a new %s, and is probably meant to be %q: spell them alike, or declare both",
					u.Name, u.Kind, other.Name)
				break
			}
		}
	}
}

// unpaired reports whether u is only signalled or unlocked, and other only awaited or locked.
func unpaired(u, other *use) bool { return u.awakes && !u.waits && other.waits && !other.awakes }

// mistyped reports whether u's name is one slip of the keyboard from the other's.
func mistyped(u, other *use) bool {
	a, b := []rune(fold(u.Name)), []rune(fold(other.Name))
	if max(len(a), len(b)) < 3 || len(a) > len(b)+1 || len(b) > len(a)+1 || inOneSeries(u.Name, other.Name) || editDistance(a, b) != 1 {
		return false
	}
	// One replaced letter often makes another word, as in "writer" and "waiter".
	replaced := len(a) == len(b) && !slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
	return !replaced || u.count == 1 && other.count > 1 && !slices.Equal(a[:len(a)-1], b[:len(b)-1])
}

// inOneSeries reports whether two names differ only in a number or a mark at the end, as do t1 and
// t12, or lock and lockB.
func inOneSeries(a, b string) bool {
	stem := func(name string) string {
		if strings.ToUpper(name) == name {
			name = strings.ToLower(name)
		}
		return fold(strings.TrimRightFunc(name, func(r rune) bool { return !unicode.IsLower(r) }))
	}
	return stem(a) == stem(b)
}
