package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/report"
)

type options struct {
	selection  selection
	workloads  []workload // each with only the chosen contenders
	length     time.Duration
	rounds     int
	gomaxprocs int
	cpus       []int
	java       string
	from       string
	list       bool
	format     string
	write      func(*report.Report, io.Writer) error
}

var formats = map[string]func(*report.Report, io.Writer) error{
	"table": withAnswers((*report.Report).WriteTable), "go": (*report.Report).WriteGo, "json": (*report.Report).WriteJSON,
}

func parseOptions(args []string, usage io.Writer) (*options, error) {
	var o options
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&o.selection.contenderList, "contenders", "", "comma-separated `names` of the contenders to run (see -list)")
	flags.StringVar(&o.selection.workloadList, "workloads", "", "comma-separated `names` of the workloads to run (see -list)")
	flags.BoolVar(&o.selection.sweep, "sweep", false, "run every workload with every contender, which takes minutes")
	flags.DurationVar(&o.length, "time", 20*time.Millisecond, "length of the timed part of one round, from 1ms to 1m")
	flags.IntVar(&o.rounds, "rounds", 9, "rounds for each row, after the warm-up, from 1 to 1000")
	flags.IntVar(&o.gomaxprocs, "gomaxprocs", 0, "GOMAXPROCS for the Go contenders (default: Go's own)")
	cpus := flags.String("cpus", "", "pin every contender to this `list` of CPUs, such as 0 or 0,2-3")
	flags.StringVar(&o.format, "format", "table", "table, go (for benchstat) or json")
	wide := flags.Bool("wide", false, "add spread, p50, p99, CPU time, context switches, shares and memory to the table")
	flags.StringVar(&o.java, "java", "java", "the `command` of a JDK, 17 or later; 21 or later adds virtual threads")
	flags.StringVar(&o.from, "from", "", "print this stored JSON `file` instead of measuring")
	flags.BoolVar(&o.list, "list", false, "describe the contenders and workloads")
	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		flags.SetOutput(usage)
		flags.Usage()
	}
	switch o.write = formats[o.format]; {
	case err != nil:
		return nil, fmt.Errorf("%w; -h lists the flags", err)
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q: choose with -workloads and -contenders", flags.Arg(0))
	case o.write == nil:
		return nil, fmt.Errorf("unknown format %q; valid: table, go, json", o.format)
	case *wide && o.format != "table":
		return nil, fmt.Errorf("-wide has no effect on -format %s, which has every figure", o.format)
	case o.length < time.Millisecond || o.length > time.Minute:
		return nil, fmt.Errorf("-time %v is not from 1ms to 1m", o.length)
	case o.rounds < 1 || o.rounds > 1000:
		return nil, fmt.Errorf("-rounds %d is not from 1 to 1000", o.rounds)
	case o.gomaxprocs < 0 || o.gomaxprocs > 1024:
		return nil, fmt.Errorf("-gomaxprocs %d is not from 1 to 1024", o.gomaxprocs)
	}
	if *wide {
		o.write = withAnswers((*report.Report).WriteWideTable)
	}
	if o.from != "" {
		flags.Visit(func(f *flag.Flag) {
			if !slices.Contains([]string{"from", "format", "wide", "workloads", "contenders"}, f.Name) {
				err = fmt.Errorf("-%s has no effect on a stored run: drop it, or drop -from", f.Name)
			}
		})
		return &o, err
	}
	if o.cpus, err = parseCPUs(*cpus); err != nil {
		return nil, err
	}
	o.workloads, err = o.selection.fromCatalog()
	return &o, err
}

func parseCPUs(list string) (chosen []int, err error) {
	allowed, err := host.CPUs()
	if err != nil || list == "" {
		return allowed, err
	}
	if !host.Linux {
		return nil, errors.New("-cpus needs Linux: leave it out")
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
			if !slices.Contains(allowed, cpu) {
				return nil, fmt.Errorf("-cpus: CPU %d is not among the %d that this process may use", cpu, len(allowed))
			}
			chosen = append(chosen, cpu)
		}
	}
	slices.Sort(chosen)
	return slices.Compact(chosen), nil
}

func writeCatalog(w io.Writer) error {
	out := bufio.NewWriter(w)
	entry := func(name, text string) { report.Wrap(out, fmt.Sprintf("  %-25s ", name), text) }
	fmt.Fprintln(out, "Contenders:")
	for _, c := range contenders {
		entry(c.name, c.about)
	}
	fmt.Fprintln(out, "\nWorkloads (* in the default run):")
	for _, w := range workloads {
		if w.byDefault() != nil {
			w.name += " *"
		}
		entry(w.name, w.measure)
		entry("", "("+strings.Join(w.contenders, ", ")+")")
	}
	return out.Flush()
}
