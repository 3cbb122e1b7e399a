// Package scenario reads and writes parklab's scenario files. docs/parklab.md defines the language.
package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Version is the newest version of the language. A file with no marker has version 1.
const Version = 1

// The limits of one file. MaxSteps times MaxCount fits the 32 bits that Java counts permits in.
const (
	MaxBytes      = 1 << 20
	MaxThreads    = 64
	MaxObjects    = 256
	MaxSteps      = 10_000
	MaxCount      = 10_000
	MaxNameLength = 64
)

// Null stands for no thread, or no blocker.
const Null = "null"

// Kind is what a name stands for, spelled as the word that declares it.
type Kind string

// The kinds.
const (
	Thread    Kind = "thread"
	Lock      Kind = "lock"
	RWLock    Kind = "rwlock"
	Condition Kind = "condition"
	Semaphore Kind = "semaphore"
	Latch     Kind = "latch"

	Barrier     Kind = "barrier"
	Phaser      Kind = "phaser"
	StampedLock Kind = "stampedlock"
	Future      Kind = "future"
	Queue       Kind = "queue"
	SyncQueue   Kind = "syncqueue"
)

// A Body is what the code does that an object runs: a barrier's action, a phaser's advance hook or
// a future's task. The zero Body is no action, the usual hook, or a task that returns.
type Body string

// The bodies.
const (
	Returns    Body = "returns"
	Throws     Body = "throws"
	Parks      Body = "parks" // once, and then returns
	Terminates Body = "terminates"
)

// A Scenario is a parsed file. Each name in it has one spelling.
type Scenario struct {
	Name    string // of the file
	Lesson  string // the comment before the first declaration or step
	Threads []string
	Objects []Object // a lock comes before its conditions
	Steps   []Step

	Warnings []*Error // about what plays, but is probably not what was meant; in the order of the lines
}

// An Object is a synchronizer that the threads share.
type Object struct {
	Kind  Kind
	Name  string
	Fair  bool
	Count int    // of permits, parties or places, or of a latch
	Lock  string // of a condition
	Body  Body
}

// A Step is one call by one thread.
type Step struct {
	Line    int
	Thread  string
	Verb    Verb
	Target  string // a thread, an object or Null, if the verb takes one
	Value   string // of the kind that Syntax.Value names
	Count   int    // of permits or parties
	Time    Time
	Blocker string // empty for none
}

// ThreadIndex returns the place of a thread in s.Threads, or -1.
func (s *Scenario) ThreadIndex(name string) int { return slices.Index(s.Threads, name) }

// ObjectIndex returns the place of an object in s.Objects, or -1.
func (s *Scenario) ObjectIndex(name string) int {
	return slices.IndexFunc(s.Objects, func(o Object) bool { return o.Name == name })
}

// Object returns the object with that name, or the zero Object.
func (s *Scenario) Object(name string) Object {
	if i := s.ObjectIndex(name); i >= 0 {
		return s.Objects[i]
	}
	return Object{}
}

// String returns a file that parses to s, apart from line numbers.
func (s *Scenario) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s %d\n", versionWord, Version)
	if s.Lesson != "" {
		fmt.Fprintf(&b, "# %s\n", s.Lesson)
	}
	fmt.Fprintln(&b, Thread, strings.Join(s.Threads, " "))
	for _, o := range s.Objects {
		fmt.Fprintln(&b, o)
	}
	for _, step := range s.Steps {
		fmt.Fprintln(&b, step)
	}
	return b.String()
}

// Renumber gives each step the line that it has in s.String().
func (s *Scenario) Renumber() {
	last := strings.Count(s.String(), "\n")
	for i := range s.Steps {
		s.Steps[i].Line = last - len(s.Steps) + i + 1
	}
}

// Title returns the kind and the name, as in "lock m".
func (o Object) Title() string { return string(o.Kind) + " " + o.Name }

// String returns the line that declares o.
func (o Object) String() string {
	text := o.Title()
	if o.Kind == Condition {
		text += " of " + o.Lock
	}
	if forms[o.Kind].count != "" {
		text += " " + strconv.Itoa(o.Count)
	}
	if o.Body != "" {
		text += " " + string(o.Body)
	}
	if o.Fair {
		text += " fair"
	}
	return text
}

// String returns the step as a line of a file.
func (s Step) String() string {
	words := []string{s.Thread + ":", string(s.Verb), s.Target, s.Value}
	if s.Verb.Syntax().Count && (s.Count != 1 || s.Time.Given()) {
		words = append(words, strconv.Itoa(s.Count))
	}
	words = append(words, s.Time.Text)
	if s.Verb == SetCurrentBlocker && s.Blocker == "" {
		words = append(words, Null)
	}
	return strings.Join(strings.Fields(strings.Join(append(words, s.Blocker), " ")), " ")
}

// An Error is a fault at one line of a file, or in the file as a whole if Line is 0.
type Error struct {
	File string
	Line int
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }
