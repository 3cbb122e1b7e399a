package report

import (
	"strconv"

	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

type stepReport struct {
	step    scenario.Step
	threads []threadReport
}

// A threadReport is what one step did to one thread, in words.
type threadReport struct {
	name, result, permit, flag, branch string

	theirResult, theirFlag string
	differs                bool
}

// A layout arranges the same facts in one of two ways.
type layout struct {
	ourName, theirName string
	compared           bool
}

// wide has one row for each thread that a step affected.
func (l layout) wide(steps []stepReport) [][]string {
	header := []string{"line", "step", "thread", l.ourName, "permit", "flag"}
	if l.compared {
		header = append(header, "|", l.theirName, "flag", "|")
	}
	rows := [][]string{append(header, "branch in parker.c")}
	for _, s := range steps {
		line, step := strconv.Itoa(s.step.Line), s.step.String()
		for _, t := range s.threads {
			row := []string{line, step, t.name, t.result, t.permit, t.flag}
			if l.compared {
				mark := "|"
				if t.differs {
					mark = "!"
				}
				row = append(row, mark, t.theirResult, t.theirFlag, mark)
			}
			rows, line, step = append(rows, append(row, t.branch)), "", ""
		}
	}
	return rows
}

// narrow gives the step and the branch lines of their own, and the JVM one only where it differs.
func (l layout) narrow(steps []stepReport) [][]string {
	rows := [][]string{{"line", "thread", l.ourName, "permit", "flag"}}
	if l.compared {
		rows[0] = append(rows[0], "JVM")
	}
	for _, s := range steps {
		rows = append(rows, []string{strconv.Itoa(s.step.Line), s.step.String()})
		for _, t := range s.threads {
			switch row := []string{"", "  " + t.name, t.result, t.permit, t.flag}; {
			case t.differs:
				row[0] = "!"
				rows = append(rows, append(row, "differs"), []string{"!", "", "JVM: " + t.theirResult, "", t.theirFlag, ""})
			case l.compared:
				rows = append(rows, append(row, "same"))
			default:
				rows = append(rows, row)
			}
			if t.branch != "" {
				rows = append(rows, []string{"", "", "parker.c: " + t.branch})
			}
		}
	}
	return rows
}
