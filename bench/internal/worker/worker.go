// Package worker runs trials in a child process, on requests from the benchmark's main process.
// Bench.java does the same for the JVM. The lines of one trial are:
//
//	> KIND CONTENDER THREADS INSIDE OUTSIDE PLACEMENT NANOS
//	< pin TID THREAD                        the JVM asks for thread 0 or 1 to be placed; twice, or never
//	> go
//	< ready [SWITCHES CPU]                  the threads exist and have warmed up
//	> go
//	< done [SWITCHES CPU]                   the timed pass is over; the threads still exist
//	> go
//	< result OPS NANOS P50 P99 [COUNT...]   after the sampled pass; a count for each lock thread
//
// On Linux the main process reads CPU time at ready and done, and the context switches of the live
// threads if the worker cannot count its own. A failed check is the line "error" and its message.
package worker

import (
	"bufio"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"
)

// A Request is one trial.
type Request struct {
	Kind, Contender string
	Threads         int
	Inside, Outside int // steps of work for locks; Inside is nanoseconds for waits
	Placement       Placement
	Length          time.Duration
}

func (r Request) String() string {
	return fmt.Sprintln(r.Kind, r.Contender, r.Threads, r.Inside, r.Outside, r.Placement, int64(r.Length))
}

func (r Request) wait() time.Duration { return time.Duration(r.Inside) }

// A pass is one stretch of a workload. Only a sampled pass reads the clock for each operation.
type pass struct {
	length  time.Duration
	sampled bool
}

type outcome struct {
	ops, nanos int64
	samples    []int64
	counts     []int64
}

// maxSamples bounds the memory of a sampled pass, which may end early because of it.
const maxSamples = 1 << 17

// A trial is a request that is being served. Its workload sets up, calls measure and tears down.
type trial struct {
	Request
	measure func(run func(pass) outcome)
}

var workloads = map[string]func(trial){}

func init() {
	addKind("own", ownPermit)
	addKind("ring", ring)
	addKind("wait", overshoot)
	addKind("start", startAndJoin)
	addKind("bystander", bystander)
	addKind("lock", contend)
	addKind("rwlock", contend)
	addKind("read", contend)
	addKind("semaphore", contend)
}

// addKind lets a file add a kind of trial from init.
func addKind(kind string, run func(trial)) {
	if workloads[kind] != nil {
		panic("two kinds of trial are named " + kind)
	}
	workloads[kind] = run
}

// Has reports whether this build has the kind of trial. A file that needs what a system lacks is tagged
// out there, and its kinds go with it.
func Has(kind string) bool { return workloads[kind] != nil }

// wholeInC has the contenders that bring their own code for every kind of trial.
var wholeInC = map[string]func(trial){}

// fail reports a broken contender. Its threads may be stuck, so the process ends.
var fail = func(format string, args ...any) {
	fmt.Printf("error "+format+"\n", args...)
	os.Exit(1)
}

func check(err error) {
	if err != nil {
		fail("%v", err)
	}
}

// Serve answers requests on standard input, and ends the process when that ends. Its first line is
// "hello" and GOMAXPROCS.
func Serve() {
	lines := bufio.NewScanner(os.Stdin)
	exchange := func(line string) {
		fmt.Println(line)
		if !lines.Scan() {
			os.Exit(0)
		}
	}
	for answer := fmt.Sprint("hello ", runtime.GOMAXPROCS(0)); ; {
		exchange(answer)
		var t trial
		_, err := fmt.Sscan(lines.Text(), &t.Kind, &t.Contender, &t.Threads, &t.Inside, &t.Outside, &t.Placement, &t.Length)
		check(err)
		t.measure = func(run func(pass) outcome) {
			run(pass{length: t.Length / 4})
			exchange("ready " + usage())
			timed := run(pass{length: t.Length})
			exchange("done " + usage())
			samples := timed.samples // workloads made of long operations sample in every pass
			if samples == nil {
				samples = run(pass{length: t.Length / 2, sampled: true}).samples
			}
			slices.Sort(samples)
			numbers := append([]int64{timed.ops, timed.nanos, samples[len(samples)/2], samples[len(samples)*99/100]}, timed.counts...)
			answer = "result " + strings.Trim(fmt.Sprint(numbers), "[]")
		}
		if run := wholeInC[t.Contender]; run != nil {
			run(t)
		} else {
			workloads[t.Kind](t)
		}
	}
}

// repeat runs the operation for the length of the pass. In a timed pass it reads the clock once for
// each batch.
func repeat(p pass, batch int, operations func(n int)) (o outcome) {
	if p.sampled {
		batch, o.samples = 1, make([]int64, 0, maxSamples)
	}
	start := now()
	for last := start; o.ops == 0 || o.nanos < int64(p.length) && len(o.samples) < maxSamples; {
		operations(batch)
		at := now()
		if p.sampled {
			o.samples = append(o.samples, at-last)
		}
		o.ops, o.nanos, last = o.ops+int64(batch), at-start, at
	}
	return o
}

// sum runs an operation that measures itself for the length of the pass, and adds up the results.
func sum(p pass, operation func() int64) (o outcome) {
	for end := now() + int64(p.length); o.ops == 0 || now() < end; o.ops++ {
		sample := operation()
		o.samples, o.nanos = append(o.samples, sample), o.nanos+sample
	}
	return o
}
