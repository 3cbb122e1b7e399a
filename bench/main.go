// Bench races the Parker and its locks against their rivals in Go, in C and on the JVM.
//
// The default run takes about half a minute. Use -h for the flags, and -list for the contenders and
// workloads. On systems other than Linux it leaves out what they lack, and says what that was.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"golang.org/x/term"

	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/report"
	"github.com/go-parker/parker/bench/internal/worker"
)

// The main goroutine keeps the main thread. Here, children inherit its CPUs and die with it. In a worker
// it runs no trial and so is never pinned, which would pass for the whole process having one CPU.
func init() { runtime.LockOSThread() }

func main() {
	if os.Getenv(workerVariable) != "" {
		go worker.Serve()
		select {}
	}
	o, err := parseOptions(os.Args[1:], os.Stdout)
	if errors.Is(err, flag.ErrHelp) {
		return
	}
	exitOn(err, 2)
	if o.list {
		exitOn(writeCatalog(os.Stdout), 1)
		return
	}
	obtain := run
	if o.from != "" {
		obtain = load
	}
	r, err := obtain(o)
	if errors.Is(err, errInterrupted) {
		exitOn(err, 130)
	}
	exitOn(err, 1)
	exitOn(o.write(r, os.Stdout), 1)
	if o.format != "table" { // which has them at its end
		writeCautions(r, os.Stderr)
	}
}

func exitOn(err error, status int) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(status)
	}
}

func load(o *options) (*report.Report, error) {
	r, err := report.ReadFile(o.from)
	if err != nil {
		return nil, err
	}
	return r, o.selection.narrow(r)
}

var errInterrupted = errors.New("interrupted")

func run(o *options) (*report.Report, error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	if host.Linux {
		if err := host.Pin(0, o.cpus...); err != nil {
			return nil, fmt.Errorf("pinning to -cpus: %w", err)
		}
	}
	progress := func(string) {}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		progress = func(text string) { fmt.Fprintf(os.Stderr, "\r%-79.79s\r", text) }
	}
	defer progress("")
	before := takeAccount(o.cpus)
	r, err := measureAll(ctx, o, progress)
	if ctx.Err() != nil {
		return nil, errInterrupted
	}
	if err == nil {
		r.Warnings = busyWarnings(before, takeAccount(o.cpus), len(o.cpus))
		r.Command = strings.Join(append([]string{"bench"}, os.Args[1:]...), " ")
	}
	return r, err
}
