//go:build linux

package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/bench/internal/report"
)

type options struct {
	selection  selection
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
	flags.StringVar(&o.selection.contenderList, "contenders", "", "comma-separated `names` of the contenders to run (see -list)")
	flags.StringVar(&o.selection.workloadList, "workloads", "", "comma-separated `names` of the workloads to run (see -list)")
	flags.BoolVar(&o.selection.sweep, "sweep", false, "run every workload with every contender, which takes minutes")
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
	if o.from != "" {
		flags.Visit(func(f *flag.Flag) {
			if f.Name != "from" && f.Name != "format" && f.Name != "workloads" && f.Name != "contenders" {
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
		fmt.Fprintf(table, "  %s\t%s\n", c.name, c.about)
	}
	fmt.Fprintln(table, "\nWorkloads (* in the default run):")
	for _, w := range workloads {
		if w.byDefault != nil {
			w.name += " *"
		}
		fmt.Fprintf(table, "  %s\t%s\n\t(%s)\n", w.name, w.measure, strings.Join(w.contenders, ", "))
	}
	return table.Flush()
}
