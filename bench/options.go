//go:build linux

package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/bench/internal/report"
)

type options struct {
	workloads  []workload // each with only the chosen contenders
	length     time.Duration
	rounds     int
	gomaxprocs int
	cpus       *unix.CPUSet
	java       string
	from       string
	list       bool
	write      func(*report.Report, io.Writer) error
}

var formats = map[string]func(*report.Report, io.Writer) error{
	"table": (*report.Report).WriteTable, "go": (*report.Report).WriteGo, "json": (*report.Report).WriteJSON,
}

func parseOptions(args []string, usage io.Writer) (*options, error) {
	var o options
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	contenders := flags.String("contenders", "", "comma-separated `names` of the contenders to run (see -list)")
	workloads := flags.String("workloads", "", "comma-separated `names` of the workloads to run (see -list)")
	sweep := flags.Bool("sweep", false, "run every workload with every contender, which takes minutes")
	flags.DurationVar(&o.length, "time", 30*time.Millisecond, "length of the timed part of one round, from 1ms to 1m")
	flags.IntVar(&o.rounds, "rounds", 5, "rounds for each row, after the warm-up, from 1 to 1000")
	flags.IntVar(&o.gomaxprocs, "gomaxprocs", 0, "GOMAXPROCS for the Go contenders (default: Go's own)")
	cpus := flags.String("cpus", "", "pin every contender to this `list` of CPUs, such as 0 or 0,2-3")
	format := flags.String("format", "table", "table, go (for benchstat) or json")
	flags.StringVar(&o.java, "java", "java", "the `command` of a JDK, 17 or later, for hotspot")
	flags.StringVar(&o.from, "from", "", "print this stored JSON `file` instead of measuring")
	flags.BoolVar(&o.list, "list", false, "describe the contenders and workloads")
	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		flags.SetOutput(usage)
		flags.Usage()
	}
	switch o.write = formats[*format]; {
	case err != nil:
		return nil, fmt.Errorf("%w; -h lists the flags", err)
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q: choose with -workloads and -contenders", flags.Arg(0))
	case o.write == nil:
		return nil, fmt.Errorf("unknown format %q; valid: table, go, json", *format)
	case o.length < time.Millisecond || o.length > time.Minute:
		return nil, fmt.Errorf("-time %v is not from 1ms to 1m", o.length)
	case o.rounds < 1 || o.rounds > 1000:
		return nil, fmt.Errorf("-rounds %d is not from 1 to 1000", o.rounds)
	case o.gomaxprocs < 0 || o.gomaxprocs > 1024:
		return nil, fmt.Errorf("-gomaxprocs %d is not from 1 to 1024", o.gomaxprocs)
	}
	if o.cpus, err = parseCPUs(*cpus); err != nil {
		return nil, err
	}
	o.workloads, err = choose(*workloads, *contenders, *sweep)
	return &o, err
}

func choose(workloadList, contenderList string, sweep bool) (chosen []workload, err error) {
	var workloadNames, contenderNames []string
	for _, w := range catalog() {
		workloadNames = append(workloadNames, w.name)
	}
	for _, c := range contenders {
		contenderNames = append(contenderNames, c[0])
	}
	if workloadNames, err = pick("workload", workloadList, workloadNames); err != nil {
		return nil, err
	}
	if contenderNames, err = pick("contender", contenderList, contenderNames); err != nil {
		return nil, err
	}
	for _, w := range catalog() {
		if !sweep && workloadList == "" && (contenderList == "" || w.byDefault == nil) {
			w.contenders = w.byDefault
		}
		w.contenders = slices.DeleteFunc(slices.Clone(w.contenders), func(c string) bool { return !slices.Contains(contenderNames, c) })
		if len(w.contenders) > 0 && slices.Contains(workloadNames, w.name) {
			chosen = append(chosen, w)
		}
	}
	if chosen == nil {
		return nil, errors.New("none of those contenders runs those workloads: -list shows which does, and -sweep runs all")
	}
	return chosen, nil
}

// pick returns the names in a comma-separated list, or all valid ones if it is empty.
func pick(what, list string, valid []string) (names []string, err error) {
	if list == "" {
		return valid, nil
	}
	for name := range strings.SplitSeq(list, ",") {
		i := slices.IndexFunc(valid, func(v string) bool { return strings.EqualFold(v, strings.TrimSpace(name)) })
		if i < 0 {
			return nil, fmt.Errorf("unknown %s %q; valid: %s", what, name, strings.Join(valid, ", "))
		}
		names = append(names, valid[i])
	}
	return names, nil
}

func parseCPUs(list string) (*unix.CPUSet, error) {
	var allowed, chosen unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil || list == "" {
		return &allowed, err
	}
	for part := range strings.SplitSeq(list, ",") {
		from, to, isRange := strings.Cut(strings.TrimSpace(part), "-")
		if !isRange {
			to = from
		}
		first, err := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if err != nil || lastErr != nil || last < first {
			return nil, fmt.Errorf("-cpus %q is not a list such as 0 or 0,2-3", list)
		}
		for cpu := first; cpu <= last; cpu++ {
			if !allowed.IsSet(cpu) {
				return nil, fmt.Errorf("-cpus: CPU %d is not among the %d that this process may use", cpu, allowed.Count())
			}
			chosen.Set(cpu)
		}
	}
	return &chosen, nil
}

func writeCatalog(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Contenders:")
	for _, c := range contenders {
		fmt.Fprintf(table, "  %s\t%s\n", c[0], c[1])
	}
	fmt.Fprintln(table, "\nWorkloads (* in the default run):")
	for _, w := range catalog() {
		if w.byDefault != nil {
			w.name += " *"
		}
		fmt.Fprintf(table, "  %s\t%s\n\t(%s)\n", w.name, w.measure, strings.Join(w.contenders, ", "))
	}
	return table.Flush()
}
