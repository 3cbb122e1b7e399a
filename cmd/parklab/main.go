// Parklab plays short scenarios on this library, step by step, and with -jvm beside a real JVM.
//
//	parklab                          list the built-in scenarios
//	parklab [-jvm] NAME|FILE...      play some
//	parklab -jvm -all -random 300    play all of them, and 300 random ones
//	parklab -race [NAME...]          list the races inside the Parker, or show some step by step
//
// It exits with 1 if the JVM differs, and with 2 on any error. docs/parklab.md has the language.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/report"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

const (
	exitDifferent   = 1
	exitError       = 2
	exitInterrupted = 130
)

type options struct {
	jvm, all, quiet, source, race bool
	width                         int
	java                          string
	modes                         []parker.Mode
	random, seed                  uint64
	names                         []string
}

func main() {
	os.Exit(run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	opts, err := parseArguments(args, stderr)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return exitError // the flag package has said why
	}
	l := &lab{options: opts, stdout: stdout, stderr: stderr}
	if opts.race {
		return l.showRaces()
	}
	if len(opts.names) == 0 && !opts.all && opts.random == 0 {
		if opts.jvm || opts.source {
			l.complain(errors.New("no scenario is given: name one, or add -all"))
			return exitError
		}
		listBuiltIns(l.page())
		return 0
	}

	// Every file is read before any is played, and before Ctrl-C is caught.
	var scenarios []*scenario.Scenario
	if opts.all {
		scenarios = builtIns()
	}
	for _, name := range expand(opts.names) {
		if sc, err := load(name, stdin); err != nil {
			l.complain(err)
		} else {
			scenarios = append(scenarios, sc)
			for _, warning := range sc.Warnings {
				fmt.Fprintln(stderr, report.Plain(warning.Error()))
			}
		}
	}
	if l.faults > 0 {
		return exitError
	}

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := l.playAll(ctx, scenarios); ctx.Err() != nil {
		return exitInterrupted
	} else if err != nil {
		l.complain(err)
	}
	switch {
	case l.differences > 0:
		return exitDifferent
	case l.faults > 0:
		return exitError
	}
	return 0
}

func parseArguments(args []string, stderr io.Writer) (options, error) {
	opts := options{java: "java", modes: []parker.Mode{parker.Exact}}
	flags := flag.NewFlagSet("parklab", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.BoolVar(&opts.jvm, "jvm", false, "also play on a JVM, and exit with 1 on any difference")
	flags.Func("java", "the `command` that runs the JVM (default java); implies -jvm", func(java string) error {
		opts.java, opts.jvm = java, true
		return nil
	})
	flags.Func("mode", "the `mode` of our threads: exact (default), adaptive or both", func(mode string) error {
		opts.modes = map[string][]parker.Mode{
			"exact": {parker.Exact}, "adaptive": {parker.Adaptive}, "both": {parker.Exact, parker.Adaptive},
		}[strings.ToLower(mode)]
		if opts.modes == nil {
			return errors.New("use exact, adaptive or both")
		}
		return nil
	})
	flags.BoolVar(&opts.all, "all", false, "play every built-in scenario")
	flags.Uint64Var(&opts.random, "random", 0, "play `N` random scenarios, and shrink the first that differs")
	flags.Uint64Var(&opts.seed, "seed", 1, "the seed of the first random scenario; the others count up from it")
	flags.BoolVar(&opts.quiet, "quiet", false, "show only differences, errors and the totals")
	flags.BoolVar(&opts.source, "source", false, "print each scenario as a file instead of playing it")
	flags.BoolVar(&opts.race, "race", false, "list the races inside the Parker; with names or -all, show them step by step")
	flags.Func("width", "fit the tables into this many `columns` (default: the terminal's, or else no limit)", func(text string) (err error) {
		if opts.width, err = strconv.Atoi(text); err != nil || opts.width < minWidth {
			return fmt.Errorf("use a whole number from %d", minWidth)
		}
		return nil
	})
	flags.Usage = func() {
		fmt.Fprint(stderr, "Usage: parklab [flags] [NAME|FILE|-]...\n       parklab -race [NAME]...\n\n"+
			"Plays scenarios, such as the lines \"b: park\" and \"a: unpark b\". With none, lists the built-in ones.\n\n")
		flags.PrintDefaults()
	}

	// Flags may also follow the names, up to a "--".
	for len(args) > 0 {
		if err := flags.Parse(args); err != nil {
			return opts, err
		}
		rest := flags.Args()
		if used := len(args) - len(rest); len(rest) == 0 || used > 0 && args[used-1] == "--" {
			opts.names = append(opts.names, rest...)
			break
		}
		opts.names, args = append(opts.names, rest[0]), rest[1:]
	}
	return opts, nil
}

func (l *lab) complain(err error) {
	l.faults++
	if _, located := errors.AsType[*scenario.Error](err); located {
		fmt.Fprintln(l.stderr, report.Plain(err.Error())) // with FILE:LINE first, for editors
		return
	}
	for line := range strings.Lines("parklab: " + err.Error()) {
		fmt.Fprintln(l.stderr, report.Plain(strings.TrimSuffix(line, "\n")))
	}
}
