// Package races shows the races inside the Parker, step by step. verify/schedules/races records
// the traces from parker.c, and fails if they are stale.
package races

import (
	"embed"
	"fmt"
	"slices"
	"strings"

	"github.com/go-parker/parker/cmd/parklab/internal/report"
)

//go:embed traces/*.tsv
var traceFiles embed.FS

// A Race is one way in which a park and its wakers can interleave.
type Race struct {
	Name, Summary string
	Bug           bool   // it comes from a parker.c with a seeded bug
	Why           string // no wake-up is lost, or with Bug, one is
}

// All returns the races, and then the seeded bugs.
func All() []Race { return slices.Clone(catalog) }

// Find returns the race of that name.
func Find(name string) (Race, bool) {
	if i := slices.IndexFunc(catalog, func(r Race) bool { return strings.EqualFold(r.Name, name) }); i >= 0 {
		return catalog[i], true
	}
	return Race{}, false
}

// List writes the name and the summary of each race.
func List(page report.Page) {
	rows := [][]string{{"race", "what happens in parker.c"}}
	for i, race := range catalog {
		if race.Bug && !catalog[i-1].Bug {
			rows = append(rows, []string{""}, []string{"seeded bug", "what is changed, and loses a wake-up"})
		}
		rows = append(rows, []string{race.Name, race.Summary})
	}
	page.Table(rows)
	fmt.Fprintln(page)
	page.Say(`Show one step by step with "parklab -race NAME".`)
}

// A trace is a file of traces/, whose lines are a keyword and its fields with tabs between.
type trace struct {
	mode           string
	threads, calls []string
	steps          [][]string // the thread, what it did, and then the permit, cur_index and the mutex
}

func (r Race) trace() (t trace) {
	data, err := traceFiles.ReadFile("traces/" + r.Name + ".tsv")
	if err != nil {
		panic(err) // a test holds the catalog to the files
	}
	for line := range strings.Lines(string(data)) {
		switch fields := strings.Split(strings.TrimSpace(line), "\t"); fields[0] {
		case "mode":
			t.mode = fields[1]
		case "thread":
			t.threads, t.calls = append(t.threads, fields[1]), append(t.calls, fields[2])
		case "step":
			t.steps = append(t.steps, fields[1:])
		}
	}
	return t
}

// Write shows the shortest interleaving that reaches r, with a column for each thread.
func (r Race) Write(page report.Page) {
	t := r.trace()
	var header []string
	for i, name := range t.threads {
		header = append(header, name+": "+t.calls[i])
	}
	rows := [][]string{append(header, "permit", "cur_index", "mutex")}
	for _, step := range t.steps {
		row := make([]string, len(t.threads))
		row[slices.Index(t.threads, step[0])] = step[1]
		rows = append(rows, append(row, step[2:]...))
	}

	source, verdict := "parker.c", "No wake-up is lost"
	if r.Bug {
		source, verdict = "a copy of parker.c with that bug", "The wake-up is lost"
	}
	page.Say("%s: %s", r.Name, r.Summary)
	page.Say("The shortest way there in %s, in %s mode:", source, t.mode)
	fmt.Fprintln(page)
	page.Table(rows)
	fmt.Fprintln(page)
	page.Say("%s: %s", verdict, r.Why)
}
