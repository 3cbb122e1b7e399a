package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/races"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// showRaces does all of -race, and returns the exit status.
func (l *lab) showRaces() int {
	if l.jvm || l.source || l.quiet || l.random > 0 || !slices.Equal(l.modes, []parker.Mode{parker.Exact}) {
		l.complain(errors.New("-race shows recorded traces and plays nothing: give it only names, -all or -width"))
		return exitError
	}
	var chosen []races.Race
	if l.all {
		chosen = races.All()
	}
	for _, name := range l.names {
		if race, found := races.Find(name); found {
			chosen = append(chosen, race)
		} else {
			l.complain(unknownRace(name))
		}
	}
	if l.faults > 0 {
		return exitError
	}
	page := l.page()
	page.Width = min(page.Width, usualWidth) // much of it is prose
	if chosen == nil {
		races.List(page)
	}
	for i, race := range chosen {
		if i > 0 {
			fmt.Fprintln(page)
		}
		race.Write(page)
	}
	return 0
}

func unknownRace(name string) error {
	var names []string
	for _, race := range races.All() {
		names = append(names, race.Name)
	}
	if nearest, found := scenario.Nearest(name, names); found {
		return fmt.Errorf("there is no race %q: the nearest is %q", name, nearest)
	}
	return fmt.Errorf(`there is no race %q: "parklab -race" lists them`, name)
}
