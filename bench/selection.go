package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-parker/parker/bench/internal/report"
)

// A selection is the rows that the flags ask for. An empty list names nothing, and leaves out nothing.
type selection struct {
	workloadList, contenderList string
	sweep                       bool
}

// fromCatalog returns the workloads to measure, each with only the chosen contenders.
func (s selection) fromCatalog() (chosen []workload, err error) {
	var workloadNames, contenderNames, inDefaultWorkloads []string
	for _, w := range workloads {
		workloadNames = append(workloadNames, w.name)
		if w.byDefault() != nil {
			inDefaultWorkloads = append(inDefaultWorkloads, w.contenders...)
		}
	}
	for _, c := range contenders {
		contenderNames = append(contenderNames, c.name)
	}
	hasWorkload, hasContender, err := s.pickBoth(workloadNames, contenderNames)
	if err != nil {
		return nil, err
	}
	for _, w := range workloads {
		names := w.contenders
		switch {
		case s.sweep || s.workloadList != "":
		case s.contenderList == "":
			names = w.byDefault()
		case w.byDefault() == nil: // only for a contender that would otherwise not run at all
			names = slices.DeleteFunc(slices.Clone(names), func(c string) bool { return slices.Contains(inDefaultWorkloads, c) })
		}
		w.contenders = slices.DeleteFunc(slices.Clone(names), func(c string) bool { return !hasContender[c] })
		if len(w.contenders) > 0 && hasWorkload[w.name] {
			chosen = append(chosen, w)
		}
	}
	if chosen == nil {
		return nil, errors.New("none of those contenders runs those workloads: -list shows which does")
	}
	return chosen, nil
}

// narrow leaves only the chosen rows in a stored report, by its own names. They keep their ratios.
func (s selection) narrow(r *report.Report) error {
	if s.workloadList == "" && s.contenderList == "" {
		return nil
	}
	var workloadNames, contenderNames []string
	for _, w := range r.Workloads {
		workloadNames = append(workloadNames, w.Name)
		for _, row := range w.Rows {
			contenderNames = append(contenderNames, row.Contender)
		}
	}
	slices.Sort(contenderNames)
	hasWorkload, hasContender, err := s.pickBoth(workloadNames, slices.Compact(contenderNames))
	if err != nil {
		return err
	}
	var kept []report.Workload
	for _, w := range r.Workloads {
		w.Rows = slices.DeleteFunc(w.Rows, func(row report.Row) bool { return !hasContender[row.Contender] })
		if len(w.Rows) > 0 && hasWorkload[w.Name] {
			kept = append(kept, w)
		}
	}
	if r.Workloads = kept; kept == nil {
		return errors.New("the file has none of those contenders in those workloads: -from alone shows what it has")
	}
	return nil
}

func (s selection) pickBoth(validWorkloads, validContenders []string) (workloads, contenders map[string]bool, err error) {
	if workloads, err = pick("workload", s.workloadList, validWorkloads); err != nil {
		return nil, nil, err
	}
	contenders, err = pick("contender", s.contenderList, validContenders)
	return workloads, contenders, err
}

// pick returns the names in a comma-separated list, or all valid ones if it is empty.
func pick(what, list string, valid []string) (map[string]bool, error) {
	picked := map[string]bool{}
	if list == "" {
		for _, name := range valid {
			picked[name] = true
		}
		return picked, nil
	}
	for name := range strings.SplitSeq(list, ",") {
		i := slices.IndexFunc(valid, func(v string) bool { return strings.EqualFold(v, strings.TrimSpace(name)) })
		if i < 0 {
			return nil, fmt.Errorf("unknown %s %q; valid: %s", what, name, report.Printable(strings.Join(valid, ", ")))
		}
		picked[valid[i]] = true
	}
	return picked, nil
}
