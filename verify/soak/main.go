//go:build linux

// Soak has bound threads, plain goroutines and C threads share every kind of lock for a long time,
// with random timeouts, cancels, interrupts, thread churn, collections and profiling signals.
//
// It works in short epochs, each of which ends with untimed waits and nothing left to disturb them,
// so a lost wake-up is a stall. It fails on a stall, on anything not conserved, on growth, and if a
// race that it exists for never occurred.
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"runtime/pprof"
	"time"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/diag"
)

// raceGrace is how much longer than asked a soak may go on, waiting for a race that is rare.
const raceGrace = 3 * time.Minute

func main() {
	length := flag.Duration("time", time.Minute, "how long to run")
	seed := flag.Uint64("seed", uint64(time.Now().UnixNano()), "seed of the random choices")
	patience := flag.Duration("stall", time.Minute, "how long an epoch may take")
	flag.Parse()
	log.SetFlags(0)
	log.Printf("soak: %v, seed %d", *length, *seed)

	capProfilerTimers()
	w, start := newWorld(), time.Now()
	var epochs uint64
	var baseline usage
	cycle := min(*length/8, time.Minute)
	for cycles := 1; time.Since(start) < *length || len(missedRaces()) > 0; cycles++ {
		if time.Since(start) > *length+raceGrace {
			log.Fatalf("FAIL: these never occurred: %q", missedRaces())
		}
		check(pprof.StartCPUProfile(io.Discard))
		for _, procs := range []int{1, 2, 16} {
			runtime.GOMAXPROCS(procs)
			for end := time.Now().Add(cycle / 3); time.Now().Before(end); epochs++ {
				watchdog := time.AfterFunc(*patience, stalled)
				w.runEpoch(*seed, epochs)
				runDrill(*seed, epochs)
				watchdog.Stop()
			}
		}
		pprof.StopCPUProfile()
		now := measureUsage()
		log.Printf("%6v %7d epochs: %v", time.Since(start).Round(time.Second), epochs, now)
		if missed := missedRaces(); time.Since(start) > *length && len(missed) > 0 {
			log.Printf("       going on until %q", missed)
		}
		if cycles <= 2 { // pools and caches fill during these
			baseline = now
		} else if now.outgrows(baseline) {
			log.Fatalf("FAIL: grew from %v", baseline)
		}
	}
	for _, r := range races {
		log.Printf("%12d %s", r.seen.Load(), r.name)
	}
	log.Printf("ok: %d epochs and %d threads, with no stall", epochs, w.threadsMade.Load())
}

// Go's profiler leaks a kernel timer for each OS thread that ends, out of a quota that all of a user's
// processes share; once that is gone, their pthread_cancel fails. At a lower limit of our own, new
// threads get their profiling signals from the process-wide timer instead.
func capProfilerTimers() {
	var limit unix.Rlimit
	check(unix.Getrlimit(unix.RLIMIT_SIGPENDING, &limit))
	limit.Cur = min(limit.Cur/2, 4096)
	check(unix.Setrlimit(unix.RLIMIT_SIGPENDING, &limit))
}

func check(err error) {
	if err != nil {
		log.Fatal("FAIL: ", err)
	}
}

func require(ok bool, format string, args ...any) {
	if !ok {
		check(fmt.Errorf(format, args...))
	}
}

func stalled() {
	check(diag.Snapshot().WriteText(os.Stderr))
	check(pprof.Lookup("goroutine").WriteTo(os.Stderr, 1))
	log.Fatal("FAIL: stalled")
}
