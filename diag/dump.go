package diag

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// A Dump is what every thread was doing. Threads that were running may be shown a moment apart.
type Dump struct {
	FormatVersion int        `json:"format_version"` // 1; fields may be added without changing it
	Time          time.Time  `json:"time"`
	Threads       []Thread   `json:"threads"` // oldest first
	Deadlocks     []Deadlock `json:"deadlocks"`
}

// A Thread is one entry of a [Dump].
type Thread struct {
	Identity
	State   string        `json:"state"`               // RUNNABLE, WAITING or TIMED_WAITING, as on the JVM
	Parked  time.Duration `json:"parked_ns,omitempty"` // how long it has been in its current sleep
	Blocker *Object       `json:"blocker,omitempty"`
	Owner   *Identity     `json:"owner,omitempty"` // of the lock that it waits for
	Locks   []Object      `json:"locks,omitempty"` // the reentrant and write locks that it owns

	// Stack is innermost first. A C thread has one only while it is parked in a callback.
	Stack []Frame `json:"stack,omitempty"`
}

// Snapshot takes a thread dump. It is safe at any time, and like runtime.Stack it stops the world
// for as long as it takes to copy the stacks.
func Snapshot() *Dump {
	all := observe()
	now := thread.Now()
	var stacks map[string][]Frame
	if len(all) > 0 {
		stacks = stacksByThread()
	}
	dump := &Dump{FormatVersion: 1, Time: time.Now(), Threads: []Thread{}, Deadlocks: findDeadlocks(all)}
	names := map[uint64]string{} // read last, since an owner may be newer than the list of threads
	for _, t := range parker.Threads() {
		names[t.ID()] = t.Name()
	}
	for _, s := range all {
		if s.state == parker.Terminated {
			continue
		}
		t := Thread{
			Identity: s.Identity, State: [...]string{"RUNNABLE", "WAITING", "TIMED_WAITING"}[s.state],
			Blocker: describe(s.blocker), Stack: stacks[fmt.Sprintf("%p", s.thread)],
		}
		if s.steady {
			t.Parked = time.Duration(now - s.sleep.Since)
		}
		if s.owner != 0 {
			t.Owner = &Identity{s.owner, names[s.owner]}
		}
		for _, lock := range s.record.OwnedLocks() {
			t.Locks = append(t.Locks, *describe(lock))
		}
		dump.Threads = append(dump.Threads, t)
	}
	return dump
}

// WriteJSON writes the dump as JSON, which encoding/json reads back into a Dump.
func (d *Dump) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(d)
}

// WriteText writes the dump in the manner of jstack -l, with names and text quoted.
func (d *Dump) WriteText(w io.Writer) error {
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s\nFull thread dump (parker):\n", d.Time.Format(time.RFC3339))
	for _, t := range d.Threads {
		t.writeText(&out)
	}
	for _, deadlock := range d.Deadlocks {
		fmt.Fprintf(&out, "\nFound one deadlock:\n===================\n%v", deadlock)
	}
	if count := len(d.Deadlocks); count == 1 {
		out.WriteString("\nFound 1 deadlock.\n")
	} else if count > 1 {
		fmt.Fprintf(&out, "\nFound %d deadlocks.\n", count)
	}
	_, err := out.WriteTo(w)
	return err
}

func (t Thread) writeText(out *bytes.Buffer) {
	if t.State == "RUNNABLE" {
		fmt.Fprintf(out, "\n%v runnable\n   State: RUNNABLE\n", t.Identity)
	} else {
		fmt.Fprintf(out, "\n%v parked=%v waiting on condition\n   State: %s (parking)\n", t.Identity, t.Parked.Round(time.Microsecond), t.State)
	}
	if t.Blocker != nil {
		fmt.Fprintf(out, "\t- parking to wait for  %v\n", t.Blocker)
	}
	if t.Owner != nil {
		fmt.Fprintf(out, "\t- which is held by %v\n", t.Owner)
	}
	for _, frame := range t.Stack {
		if frame.File == "" {
			fmt.Fprintf(out, "\t%s\n", frame.Function)
		} else {
			fmt.Fprintf(out, "\tat %s(%s:%d)\n", frame.Function, frame.File, frame.Line)
		}
	}
	out.WriteString("\n   Locked ownable synchronizers:\n")
	for _, lock := range t.Locks {
		fmt.Fprintf(out, "\t- %v\n", lock)
	}
	if len(t.Locks) == 0 {
		out.WriteString("\t- None\n")
	}
}

// String names each thread of the cycle, what it waits for, and who holds that.
func (d Deadlock) String() string {
	var out bytes.Buffer
	for _, w := range d.Waits {
		timed := ""
		if w.Timed {
			timed = " with a timeout"
		}
		fmt.Fprintf(&out, "%v:\n  waiting%s for ownable synchronizer %v,\n  which is held by %v\n", w.Thread, timed, w.For, w.Owner)
	}
	return out.String()
}
