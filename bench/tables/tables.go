package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/go-parker/parker/bench/internal/report"
)

var tables = map[string]func(*runs) string{
	"machine": machine, "headline": headline, "parkers": parkers, "against-hotspot": againstHotSpot, "waits": waits,
	"round-trips": roundTrips, "wake": wake, "stream": stream, "executor": executor, "locks": locks, "fairness": fairness, "queues": queues,
}

const virtual = "hotspot-virtual"

func machine(all *runs) string {
	m := all.main.Machine
	var text strings.Builder
	fmt.Fprintf(&text, "Medians of %d rounds, on %s (%s) with %s %s,\n%s, %s and %s.\n",
		len(all.main.row("own", "exact").Rounds), m.CPUCount(), m.CPU, m.OS, m.Kernel, m.Go, m.Libc, m.JVM)
	for _, caution := range slices.Concat(all.main.Cautions(), all.oneCPU.Cautions(), all.oneP.Cautions()) {
		fmt.Fprintf(&text, "Warning: %s.\n", caution)
	}
	return text.String()
}

// completion sets package wake against the better of its two peers.
func (r run) completion(workload string, f report.Figure) string {
	return r.versus(workload, f, "wake", r.better(workload, f, "handle", "handle-reused"))
}

// port sets a port against the best of its peers.
func (r run) port(workload string, f report.Figure) string {
	return r.versus(workload, f, "port", r.better(workload, f, "chan-bytes", "chan-reused", "chan-array"))
}

func (r run) audio() string { return r.versus("port-audio-gc", report.P99, "port", "chan-array") }

func headline(all *runs) string {
	const callback = "the best callback with a channel"
	r, t := all.main, newTable("Job | Instead of | Ours | Theirs | Ratio")
	t.add("a request to C, from 1 goroutine (`wake`)", callback, r.completion("complete-1", report.Time))
	t.add("the same, from 1,000", "the same", r.completion("complete-1000", report.Time))
	t.add("a message of 64 bytes from C (`stream`)", "the same", r.port("port-64-1", report.Time))
	t.add("p99 of an audio callback, while Go allocates hard (`stream`)", "the same", r.audio())
	t.add("a call onto one thread (`executor`)", "a channel to a locked goroutine", r.versus("call-1", report.Time, "executor", "locked-channel"))
	t.add("such calls 1 ms apart", "the same", r.versus("call-sparse", report.Time, "executor", "locked-channel"))
	t.add("a call onto an event loop, from 8 goroutines", "a channel and a wake-up", r.versus("call-hosted-8", report.Time, "hosted", "hosted-channel"))
	t.add("a mutex that takes a context, 8 goroutines (`locks`)", "`sync.Mutex`, which takes none", r.versus("lock-8", report.Time, "mutex", "sync.Mutex"))
	t.add("one thread wakes another, with the Parker in C", "HotSpot's", r.versus("pingpong-two-cpus", report.Time, "exact", "hotspot"))
	t.add("the same", "a parker in pure Go (`native`)", r.versus("pingpong-two-cpus", report.Time, "exact", "native"))
	return t.String()
}

func parkers(all *runs) string {
	r, t := all.main, newTable(" | Exact | Adaptive | HotSpot | `native` | Virtual threads")
	names := []string{"exact", "adaptive", "hotspot", "native", virtual}
	t.add("unpark, then park, on one thread", r.times("own", names...))
	t.add("hop, pinned to the same CPU", r.times("pingpong-same-cpu", names...))
	t.add("hop, pinned to two CPUs", r.times("pingpong-two-cpus", names...))
	t.add("its CPU time", r.values("pingpong-two-cpus", report.CPU, names...))
	for _, size := range []string{"8", "64", "500"} {
		t.add("hop in a ring of "+size, r.times("ring-"+size, names...))
	}
	t.add("memory for each of 500", r.memory("ring-500", "exact", "adaptive", "", "native", "")) // a JVM also grows by compiling
	t.add("start and join", r.times("start", "exact", "", "hotspot", "native", virtual))
	return t.String()
}

func againstHotSpot(all *runs) string {
	t := newTable("Over HotSpot's | Exact | Adaptive")
	add := func(job string, r run, workload string, f report.Figure) {
		t.add(job, r.ratio(workload, f, "exact", "hotspot"), r.ratio(workload, f, "adaptive", "hotspot"))
	}
	add("unpark, then park, on one thread", all.main, "own", report.Time)
	add("hop, pinned to the same CPU", all.main, "pingpong-same-cpu", report.Time)
	add("hop, pinned to two CPUs", all.main, "pingpong-two-cpus", report.Time)
	add("hop, with one CPU for the whole process", all.oneCPU, "pingpong", report.Time)
	add("hop in a ring of 8", all.main, "ring-8", report.Time)
	add("wake-ups 1 ms apart, on two CPUs: delay", all.main, "sparse-two-cpus", report.P50)
	add("the same: the process's CPU time", all.main, "sparse-two-cpus", report.CPU)
	return t.String()
}

func waits(all *runs) string {
	r, t := all.main, newTable(" | Exact | With timer slack | HotSpot | `native` | A bare futex")
	t.add("a wait of 100 µs is late by", r.times("wait-100us", "exact", "exact-slack", "hotspot", "native", "futex"))
	for _, procs := range []string{"1", "2"} {
		t.add("a bystander's delay at `GOMAXPROCS="+procs+"`", r.times("bystander-"+procs, "exact", "", "", "native", "futex"))
	}
	return t.String()
}

func roundTrips(all *runs) string {
	r, t := all.main, newTable(" | Exact | Adaptive | Callback to a goroutine | eventfd | Bare callback")
	names := []string{"exact", "adaptive", "callback", "eventfd", "bare-callback"}
	t.add("back to back, on two CPUs", r.times("c-to-go-two-cpus", names...))
	t.add("1 ms apart, on two CPUs", r.times("c-to-go-sparse-two-cpus", names...))
	t.add("1 ms apart, not pinned", r.times("c-to-go-sparse", names...))
	t.add("back to back, with one CPU for the whole process", all.oneCPU.times("c-to-go", "exact", "adaptive", "callback", "", ""))
	return t.String()
}

func wake(all *runs) string {
	r, t := all.main, newTable(" | `wake` | New handle | Ratio | Reused handle | Ratio")
	add := func(job, workload string, f report.Figure) {
		const reused = "handle-reused"
		t.add(job, r.versus(workload, f, "wake", "handle"), r.values(workload, f, reused), r.ratio(workload, f, "wake", reused))
	}
	add("a request, 1 goroutine", "complete-1", report.Time)
	add("64 goroutines", "complete-64", report.Time)
	add("1,000 goroutines", "complete-1000", report.Time)
	add("64 goroutines, with 256 bytes each", "complete-bytes-64", report.Time)
	add("a request that C polls for, 1 goroutine", "complete-polled-1", report.Time)
	add("64 goroutines", "complete-polled-64", report.Time)
	add("1,000 goroutines", "complete-polled-1000", report.Time)
	add("p99 of the C thread's call, 1,000 goroutines", "complete-call", report.P99)
	add("the same with 64, while Go allocates hard", "complete-call-gc", report.P99)
	add("answers 1 ms apart: the goroutine's delay", "complete-sparse", report.P50)
	add("the same: the process's CPU time", "complete-sparse", report.CPU)
	add("the goroutine's delay, while Go computes on every P", "complete-busy", report.P50)
	add("its p99", "complete-busy", report.P99)
	return t.String()
}

func stream(all *runs) string {
	r, t := all.main, newTable(" | `stream` | Best callback | Ratio")
	t.add("a message of 64 bytes, 1 C thread", r.port("port-64-1", report.Time))
	t.add("4 C threads", r.port("port-64-4", report.Time))
	t.add("a message of 2 KiB, 1 C thread", r.port("port-2k-1", report.Time))
	t.add("p99 of a 1 ms audio callback that posts and reads, while Go allocates hard", r.audio())
	t.add("messages 1 ms apart: the goroutine's delay", r.port("port-sparse", report.P50))
	t.add("the same: the process's CPU time", r.port("port-sparse", report.CPU))
	return t.String()
}

func executor(all *runs) string {
	t := newTable(" | `executor` | Channel | Ratio | On one CPU | At `GOMAXPROCS=1`")
	add := func(job, workload string, f report.Figure) {
		const ours, peer = "executor", "locked-channel"
		t.add(job, all.main.versus(workload, f, ours, peer), all.oneCPU.ratio(workload, f, ours, peer), all.oneP.ratio(workload, f, ours, peer))
	}
	add("a short call, 1 caller", "call-1", report.Time)
	add("8 callers", "call-8", report.Time)
	add("256 callers", "call-256", report.Time)
	add("their p99", "call-256", report.P99)
	add("calls 1 ms apart", "call-sparse", report.Time)
	add("their CPU time", "call-sparse", report.CPU)
	add("CPU time of a 100 µs call, 8 callers", "call-8-long", report.CPU)
	t.add("a call onto a hosted loop, 1 caller", all.main.versus("call-hosted-1", report.Time, "hosted", "hosted-channel"), "", "")
	t.add("8 callers", all.main.versus("call-hosted-8", report.Time, "hosted", "hosted-channel"), "", "")
	return t.String()
}

func locks(all *runs) string {
	r, t := all.main, newTable("Ours | Peer | Alone | Ratio | 8 contending | Ratio")
	add := func(ourName, peerName, alone, contended, ours, peer string) {
		t.add(ourName, peerName, r.times(alone, ours), r.ratio(alone, report.Time, ours, peer), r.times(contended, ours), r.ratio(contended, report.Time, ours, peer))
	}
	add("`Mutex`", "`sync.Mutex`", "lock-uncontended", "lock-8", "mutex", "sync.Mutex")
	add("`Mutex`, fair", "a channel", "lock-uncontended", "lock-8", "mutex-fair", "channel")
	add("`RWMutex`, 9 in 10 read", "`sync.RWMutex`", "rwlock-uncontended", "rwlock-8", "rwmutex", "sync.RWMutex")
	add("`RWMutex`, all read", "`sync.RWMutex`", "read-1", "read-8", "rwmutex", "sync.RWMutex")
	add("`StampedLock`, all read optimistically", "`sync.RWMutex`", "read-1", "read-8", "optimistic", "sync.RWMutex")
	add("the same", "Java's", "read-1", "read-8", "optimistic", "hotspot")
	add("`Semaphore`, fair", "`x/sync/semaphore`", "semaphore-uncontended", "semaphore-8", "semaphore-fair", "x-semaphore")
	add("`Semaphore`", "Java's", "semaphore-uncontended", "semaphore-8", "semaphore", "hotspot")
	add("`ReentrantLock`", "Java's", "lock-uncontended", "lock-8", "reentrant", "hotspot")
	add("`ReentrantLock`, fair", "Java's, fair", "lock-uncontended", "lock-8", "reentrant-fair", "hotspot-fair")
	add("`ReentrantRWLock`, 9 in 10 read", "Java's", "rwlock-uncontended", "rwlock-8", "rwlock", "hotspot")
	return t.String()
}

func fairness(all *runs) string {
	r, t := all.main, newTable(" | p99 wait, of 8 | Least and most of an equal share | The same, of 64")
	for _, lock := range [][2]string{
		{"`Mutex`", "mutex"}, {"`Mutex`, fair", "mutex-fair"}, {"`sync.Mutex`", "sync.Mutex"}, {"`ReentrantLock`", "reentrant"},
		{"Java's", "hotspot"}, {"`ReentrantLock`, fair", "reentrant-fair"}, {"Java's, fair", "hotspot-fair"},
	} {
		t.add(lock[0], r.values("lock-8", report.P99, lock[1]), r.row("lock-8", lock[1]).ShareRange(), r.row("lock-64", lock[1]).ShareRange())
	}
	return t.String()
}

func queues(all *runs) string {
	r, t := all.main, newTable(" | Go's own | Ours, fair, over it | Barging, over it | Java's | Java's, on virtual threads")
	t.add("a turn on a `Condition`", r.times("condition", "sync.Cond"), "",
		r.ratio("condition", report.Time, "condition", "sync.Cond"), r.times("condition", "hotspot", virtual))
	for _, queue := range [][2]string{{"`SynchronousQueue`", "syncqueue"}, {"`BlockingQueue` of 1", "queue1"}, {"`BlockingQueue` of 128", "queue128"}} {
		for _, pairs := range [][2]string{{", 1 pair", "-1"}, {", 8 pairs", "-8"}} {
			w := queue[1] + pairs[1]
			t.add(queue[0]+pairs[0], r.times(w, "channel"), r.ratio(w, report.Time, "queue-fair", "channel"),
				r.ratio(w, report.Time, "queue", "channel"), r.times(w, "hotspot", virtual))
		}
	}
	return t.String()
}
