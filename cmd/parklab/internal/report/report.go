// Package report words what a scenario showed.
package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// Write shows each step up to the first difference, and how the scenario ended. The two names head
// our column and the JVM's.
func Write(p Page, o play.Outcome, ourName, theirName string) {
	sc := o.Scenario
	p.Say("%s", strings.TrimSuffix(sc.Name+": "+sc.Lesson, ": "))
	var steps []stepReport
	at, differs := o.Difference()
	for i, frame := range o.Ours.Frames {
		if !differs || i <= at {
			steps = append(steps, stepReport{frame.Step, threadReports(o, i)})
		}
	}
	table := layout{ourName: ourName, theirName: theirName, compared: o.Theirs != nil}
	if rows := table.wide(steps); p.Fits(rows) {
		p.Table(rows)
	} else {
		p.Table(table.narrow(steps))
	}

	switch {
	case differs && at < len(o.Ours.Frames):
		p.Say("DIFFERENT from %s at line %d, in the rows marked with !", theirName, o.Ours.Frames[at].Step.Line)
	case differs:
		p.Say("DIFFERENT from %s at the end: a permit is left with %s here, and with %s there",
			theirName, holders(sc, o.Ours), holders(sc, o.Theirs))
	case o.Refusal == nil:
		writeEnding(p, o, theirName)
	}
}

func writeEnding(p Page, o play.Outcome, theirName string) {
	for i, name := range o.Scenario.Threads {
		if step, blocked := o.Ours.BlockedIn(o.Scenario, i); blocked {
			p.Say("At the end, %s is still blocked in %q of line %d.", name, step, step.Line)
		}
	}
	if slices.Contains(o.Ours.Permits, true) {
		p.Say("At the end, a permit is left with %s.", holders(o.Scenario, o.Ours))
	}
	if o.Theirs != nil {
		p.Say("Same as %s.", theirName)
	}
}

func holders(sc *scenario.Scenario, t *play.Transcript) string {
	var names []string
	for i, permit := range t.Permits {
		if permit {
			names = append(names, sc.Threads[i])
		}
	}
	return cmp.Or(strings.Join(names, ", "), "nobody")
}

// threadReports has the thread that took step i, and then each other that it affected.
func threadReports(o play.Outcome, i int) (reports []threadReport) {
	frame := o.Ours.Frames[i]
	actor := o.Scenario.ThreadIndex(frame.Step.Thread)
	for thread, name := range o.Scenario.Threads {
		before, view := viewAt(o.Ours, i-1, thread), frame.Views[thread]
		inside := frame.Inside[thread]
		hadPermit := i > 0 && o.Ours.Frames[i-1].Inside[thread].Permit

		r := threadReport{
			name: name, result: describe(before, view), permit: yesNo(inside.Permit), flag: yesNo(view.Flag),
			branch: strings.Join(inside.Parks, ", then "),
		}
		if o.Theirs != nil {
			theirs := viewAt(o.Theirs, i, thread)
			r.theirResult, r.theirFlag, r.differs = describe(before, theirs), yesNo(theirs.Flag), theirs != view
		}
		if thread == actor {
			reports = slices.Insert(reports, 0, r)
		} else if r.differs || changed(before, view) || inside.Permit != hadPermit || inside.Parks != nil {
			reports = append(reports, r)
		}
	}
	return reports
}

func viewAt(t *play.Transcript, frame, thread int) play.View {
	if frame < 0 || frame >= len(t.Frames) {
		return play.View{State: play.Runnable, Blocker: scenario.Null}
	}
	return t.Frames[frame].Views[thread]
}

func changed(before, after play.View) bool {
	before.Result = ""
	return before != after
}

// describe words all of a view but its flag.
func describe(before, view play.View) string {
	var text string
	switch {
	case view.Blocked() && before.Blocked():
		text = "still " + view.State
	case view.Blocked():
		text = "blocked, " + view.State
	case before.Blocked():
		text = "woke: " + view.Result
	case view.State == play.Terminated:
		text = view.State
	default:
		text = cmp.Or(view.Result, "-")
	}
	switch {
	case view.Blocker == scenario.Null:
		return text
	case view.Blocked():
		return text + " on " + view.Blocker
	}
	return text + " (blocker " + view.Blocker + ")"
}

func yesNo(b bool) string {
	if b {
		return "yes"
	}
	return "no"
}

// Source returns sc as a file that is safe to show on a terminal.
func Source(sc *scenario.Scenario) string {
	safe := *sc
	safe.Lesson = Plain(sc.Lesson)
	return safe.String()
}
