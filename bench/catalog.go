package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/go-parker/parker/bench/internal/report"
	"github.com/go-parker/parker/bench/internal/worker"
)

func init() {
	addContenders([]contender{
		{"exact", "the C Parker in Exact mode, HotSpot's steps, on bound goroutines"},
		{"adaptive", "the C Parker in Adaptive mode, which polls first, on bound goroutines"},
		{"exact-slack", "exact, with a timer slack of 1 ns"},
		{"native", "package native, the parker in pure Go, on plain goroutines"},
		{"native-locked", "package native, on goroutines locked to threads"},
		{"textbook", "one sync.Mutex, and a map of permits and conditions, on plain goroutines"},
		{"futex", "a bare futex through x/sys, on goroutines locked to threads"},
		{"spin", "no parker but a busy wait on one word: the floor for a hop between cores"},
		{"pthreads", "parker.c in Exact mode on plain pthreads, with no Go in the loop"},
		{"hotspot", "Java's counterpart, on the JVM's platform threads"},
		{"hotspot-fair", "Java's counterpart, fair, on platform threads"},
		{virtualThreads, "Java's counterpart, on virtual threads (JDK 21 or later)"},
		{"callback", "an exported Go function, and channels to and from a goroutine"},
		{"bare-callback", "an exported Go function that answers by itself, and wakes nobody"},
		{"eventfd", "an eventfd each way, with a goroutine in the network poller"},
	}...)
	addWorkloads(slices.Concat(handOffs(), roundTrips(), waits())...)
}

var (
	parkers     = []string{"exact", "adaptive", "native", "native-locked", "textbook", "futex", "pthreads", "hotspot", virtualThreads}
	parkerPeers = []string{"native", "hotspot"}
)

// withPinned returns a workload of two threads in each Placement.
func withPinned(w workload, note string) []workload {
	same, two := w, w
	same.name, same.measure, same.request.Placement = w.name+"-same-cpu", w.measure+", on one CPU", worker.SameCPU
	two.name, two.measure, two.request.Placement = w.name+"-two-cpus", w.measure+", on two CPUs", worker.TwoCPUs
	same.note, two.note = note, note
	same.contenders = slices.DeleteFunc(slices.Clone(w.contenders), func(c string) bool { return c == "spin" })
	return []workload{w, same, two}
}

func handOffs() []workload {
	all := []workload{{
		name: "own", measure: "a thread unparks itself and parks",
		request: worker.Request{Kind: "own"}, contenders: parkers, peers: parkerPeers,
	}}
	all = append(all, withPinned(workload{
		name: "pingpong", measure: "one hop, between 2 threads that wake each other", request: worker.Request{Kind: "ring", Threads: 2},
		contenders: append(slices.Clone(parkers), "spin"), peers: parkerPeers,
	}, "Plain goroutines and virtual threads have no thread to pin.")...)
	for _, size := range []int{8, 64, 500, 5000} {
		all = append(all, workload{
			name: fmt.Sprint("ring-", size), measure: fmt.Sprintf("one hop, in a ring of %d threads that wake each other in turn", size),
			request: worker.Request{Kind: "ring", Threads: size}, contenders: parkers, peers: parkerPeers, memory: size > 64,
		})
	}
	return append(all, workload{
		name: "start", measure: "starting a thread that does nothing, and joining it", request: worker.Request{Kind: "start"},
		contenders: []string{"exact", "native", "native-locked", "pthreads", "hotspot", virtualThreads}, peers: parkerPeers,
	})
}

func roundTrips() []workload {
	routes := []string{"exact", "adaptive", "callback", "bare-callback", "eventfd"}
	w := workload{
		name: "c-to-go", measure: "a C thread asks Go and waits for the answer", request: worker.Request{Kind: "c-to-go"},
		note:       "callback asks a goroutine; bare-callback answers by itself, and wakes nobody.",
		contenders: routes, peers: []string{"callback"},
	}
	sparse := w
	sparse.name, sparse.measure, sparse.request.Inside = "c-to-go-sparse", w.measure+", 1 ms apart", int(time.Millisecond)
	note := w.note + " The goroutine is not pinned and may use any CPU: -cpus 0 keeps it on one too."
	apart := withPinned(sparse, note)
	return append(withPinned(w, note), apart[worker.Anywhere], apart[worker.TwoCPUs])
}

func waits() (all []workload) {
	waiters := slices.Insert(slices.Clone(parkers), 2, "exact-slack")
	for i, d := range []time.Duration{10 * time.Microsecond, 100 * time.Microsecond, time.Millisecond} {
		all = append(all, workload{
			name: "wait-" + []string{"10us", "100us", "1ms"}[i], measure: fmt.Sprintf("how much too long a park of %v lasts", d),
			request: worker.Request{Kind: "wait", Inside: int(d)}, contenders: waiters, peers: parkerPeers,
		})
	}
	sparse := workload{
		name: "sparse", measure: "CPU time of a thread for each wake-up, when they come 1 ms apart",
		note:    "CPU/op is the whole process's, with the waker and the runtime's own threads.",
		latency: "from the unpark until the thread runs", figures: []report.Figure{report.Time, report.P50, report.CPU},
		request:    worker.Request{Kind: "sparse", Inside: int(time.Millisecond)},
		contenders: []string{"exact", "adaptive", "futex", "hotspot"}, peers: []string{"exact", "hotspot"},
	}
	all = append(all, withPinned(sparse, sparse.note)...)
	for procs := 1; procs <= 2; procs++ {
		all = append(all, workload{
			name:       fmt.Sprint("bystander-", procs),
			measure:    fmt.Sprintf("how long a ready goroutine waits at GOMAXPROCS=%d, when as many threads park after 8 ms of work", procs),
			request:    worker.Request{Kind: "bystander", Threads: procs},
			contenders: []string{"exact", "adaptive", "native", "native-locked", "futex"}, peers: []string{"native"},
		})
	}
	return all
}
