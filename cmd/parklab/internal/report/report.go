// Package report words what a scenario showed.
package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// Write shows each step up to the first difference, and how the scenario ended. The two names head
// our column and the JVM's.
func Write(w io.Writer, o play.Outcome, ourName, theirName string) {
	sc := o.Scenario
	fmt.Fprintln(w, Plain(strings.TrimSuffix(sc.Name+": "+sc.Lesson, ": ")))
	header := []string{"line", "step", "thread", ourName, "permit", "flag"}
	if o.Theirs != nil {
		header = append(header, "|", theirName, "flag", "|")
	}
	rows := [][]string{append(header, "branch in parker.c")}
	at, differs := o.Difference()
	for i := range o.Ours.Frames {
		if !differs || i <= at {
			rows = append(rows, stepRows(o, i)...)
		}
	}
	Table(w, rows)

	switch {
	case differs && at < len(sc.Steps):
		fmt.Fprintf(w, "DIFFERENT from %s at line %d, in the rows marked with !\n", theirName, sc.Steps[at].Line)
	case differs:
		fmt.Fprintf(w, "DIFFERENT from %s at the end: a permit is left with %s here, and with %s there\n",
			theirName, holders(sc, o.Ours), holders(sc, o.Theirs))
	case o.Refusal == nil:
		writeEnding(w, o, theirName)
	}
}

func writeEnding(w io.Writer, o play.Outcome, theirName string) {
	for i, name := range o.Scenario.Threads {
		if step, blocked := o.Ours.BlockedIn(o.Scenario, i); blocked {
			fmt.Fprintf(w, "At the end, %s is still blocked in %q of line %d.\n", name, step, step.Line)
		}
	}
	if slices.Contains(o.Ours.Permits, true) {
		fmt.Fprintf(w, "At the end, a permit is left with %s.\n", holders(o.Scenario, o.Ours))
	}
	if o.Theirs != nil {
		fmt.Fprintf(w, "Same as %s.\n", theirName)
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

// stepRows has a row for the thread that took step i, and then for each other that it affected.
func stepRows(o play.Outcome, i int) (rows [][]string) {
	frame := o.Ours.Frames[i]
	actor := o.Scenario.ThreadIndex(frame.Step.Thread)
	for thread, name := range o.Scenario.Threads {
		before, view := viewAt(o.Ours, i-1, thread), frame.Views[thread]
		inside := frame.Inside[thread]
		hadPermit := i > 0 && o.Ours.Frames[i-1].Inside[thread].Permit
		affected := thread == actor || changed(before, view) || inside.Permit != hadPermit || inside.Parks != nil

		row := []string{"", "", name, describe(before, view), yesNo(inside.Permit), yesNo(view.Flag)}
		if o.Theirs != nil {
			theirs, mark := viewAt(o.Theirs, i, thread), "|"
			if theirs != view {
				affected, mark = true, "!"
			}
			row = append(row, mark, describe(before, theirs), yesNo(theirs.Flag), mark)
		}
		row = append(row, strings.Join(inside.Parks, ", then "))
		if thread == actor {
			row[0], row[1] = strconv.Itoa(frame.Step.Line), frame.Step.String()
			rows = slices.Insert(rows, 0, row)
		} else if affected {
			rows = append(rows, row)
		}
	}
	return rows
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
