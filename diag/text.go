package diag

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"
)

// WriteText writes the dump in the manner of the JVM's jstack -l, with names and text quoted. If w is
// os.Stdout or os.Stderr and its reader has gone, it returns the error, where Go would end the program.
func (d *Dump) WriteText(w io.Writer) error {
	defer guardStandardStream(w)()
	out := bufio.NewWriterSize(w, 64<<10) // keeps the first error for Flush
	fmt.Fprintf(out, "%s\nFull thread dump (parker):\n", d.Time.Format(time.RFC3339))
	for _, t := range d.Threads {
		t.writeText(out)
	}
	for _, group := range d.Goroutines {
		group.writeText(out)
	}
	if d.Truncated {
		fmt.Fprint(out, "\nThe stacks did not all fit: some goroutines, and perhaps the stacks of some threads, are missing.\n")
	}
	for _, deadlock := range d.Deadlocks {
		fmt.Fprintf(out, "\nFound one deadlock:\n===================\n%v", deadlock)
	}
	if len(d.Deadlocks) > 0 {
		fmt.Fprintf(out, "\nFound %s.\n", counted(len(d.Deadlocks), "deadlock"))
	}
	return out.Flush()
}

func (t Thread) writeText(out io.Writer) {
	if t.State == "RUNNABLE" {
		fmt.Fprintf(out, "\n%v runnable%s\n   State: RUNNABLE\n", t.Identity, t.otherNames())
	} else {
		fmt.Fprintf(out, "\n%v parked=%v waiting on condition%s\n   State: %s (parking)\n",
			t.Identity, t.Parked.Round(time.Microsecond), t.otherNames(), t.State)
	}
	if t.Blocker != nil {
		fmt.Fprintf(out, "\t- parking to wait for  %v\n", t.Blocker)
	}
	if t.Owner != nil {
		fmt.Fprintf(out, "\t- which is held by %v\n", t.Owner)
	}
	for _, reader := range t.Readers {
		fmt.Fprintf(out, "\t- which is held for reading by %v\n", reader)
	}
	writeStack(out, t.Stack)
	fmt.Fprint(out, "\n   Locked ownable synchronizers:\n")
	for _, lock := range t.Locks {
		fmt.Fprintf(out, "\t- %v\n", lock)
	}
	if len(t.Locks) == 0 {
		fmt.Fprint(out, "\t- None\n")
	}
	if len(t.ReadHolds) > 0 {
		fmt.Fprint(out, "\n   Locked for reading:\n")
	}
	for _, hold := range t.ReadHolds {
		fmt.Fprintf(out, "\t- %v, %s\n", hold.Lock, counted(hold.Count, "hold"))
	}
}

// otherNames is how other tools know the thread.
func (t Thread) otherNames() string {
	var names []string
	if t.KernelID != 0 {
		names = append(names, fmt.Sprint("kernel id ", t.KernelID))
	}
	if t.Goroutine != 0 {
		names = append(names, fmt.Sprint("goroutine ", t.Goroutine))
	}
	if names == nil {
		return ""
	}
	return "  [" + strings.Join(names, ", ") + "]"
}

// The text gives this many of a group's goroutines and of its addresses. The JSON has all.
const maxListed = 8

func (g GoroutineGroup) writeText(out io.Writer) {
	ids := strings.Trim(fmt.Sprint(g.IDs[:min(len(g.IDs), maxListed)]), "[]")
	if len(g.IDs) > maxListed {
		ids += " ..."
	}
	fmt.Fprintf(out, "\n%s waiting in %s", counted(g.Count, "goroutine"), g.Call)
	if g.Minutes > 0 {
		fmt.Fprintf(out, " for up to %s", counted(g.Minutes, "minute"))
	}
	fmt.Fprintf(out, "  [goroutine %s]\n", ids)

	addresses := slices.SortedFunc(maps.Keys(g.Addresses), func(a, b string) int {
		return cmp.Or(cmp.Compare(g.Addresses[b], g.Addresses[a]), cmp.Compare(a, b))
	})
	rest := g.Count
	for _, address := range addresses[:min(len(addresses), maxListed)] {
		fmt.Fprintf(out, "\t- %d waiting for  %v\n", g.Addresses[address], Object{Type: g.Type, Address: address})
		rest -= g.Addresses[address]
	}
	if rest > 0 && g.Type != "" {
		fmt.Fprintf(out, "\t- %d waiting for  %v\n", rest, Object{Type: g.Type})
	}
	writeStack(out, g.Stack)
}

func writeStack(out io.Writer, stack []Frame) {
	for _, frame := range stack {
		if frame.File == "" {
			fmt.Fprintf(out, "\t%s\n", frame.Function)
		} else {
			fmt.Fprintf(out, "\tat %s(%s:%d)\n", frame.Function, frame.File, frame.Line)
		}
	}
}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// String names each thread of the cycle, what it waits for, and who is in the way.
func (d Deadlock) String() string {
	var out strings.Builder
	for _, w := range d.Waits {
		timed, kind, obstacle, remedy := "", "ownable synchronizer ", "which is held by", ""
		if w.Timed {
			timed = " with a timeout"
		}
		switch w.Through {
		case throughReadHold:
			obstacle = "which is held for reading by"
		case throughQueue:
			obstacle = "to read it, behind the queued writer"
		case throughTask:
			kind, obstacle = "", "which is being run by"
		}
		if strings.HasPrefix(w.For.Type, "*locks.Future[") {
			remedy = " (Complete or Cancel from elsewhere would end this wait)"
		}
		fmt.Fprintf(&out, "%v:\n  waiting%s for %s%v,\n  %s %v%s\n", w.Thread, timed, kind, w.For, obstacle, w.Owner, remedy)
	}
	return out.String()
}
