//go:build linux

package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/go-parker/parker/bench/internal/worker"
)

var basicContenders = []contender{
	{"exact", "parker in Exact mode, on bound goroutines"},
	{"adaptive", "parker in Adaptive mode, on bound goroutines"},
	{"exact-slack", "exact, with a timer slack of 1 ns"},
	{"native", "package native, on plain goroutines"},
	{"native-locked", "package native, on goroutines locked to threads"},
	{"textbook", "one sync.Mutex, and a map of permits and conditions, on plain goroutines"},
	{"futex", "a bare futex through x/sys, on goroutines locked to threads"},
	{"spin", "no parker but a busy wait on one word: the least that this machine needs for a hop between cores"},
	{"pthreads", "parker.c in Exact mode on plain pthreads, with no Go in the loop"},
	{"hotspot", "the JVM's LockSupport, ReentrantLock, ReentrantReadWriteLock or Semaphore"},
	{"hotspot-fair", "the same, fair"},
	{"callback", "an exported Go function, and channels to and from a goroutine"},
	{"eventfd", "an eventfd each way, with a goroutine in the network poller"},
	{"mutex", "locks.Mutex, on plain goroutines"},
	{"mutex-fair", "the same, fair"},
	{"reentrant", "locks.ReentrantLock, on Exact threads"},
	{"reentrant-adaptive", "the same, on Adaptive threads"},
	{"reentrant-fair", "the same, fair, on Exact threads"},
	{"rwlock", "locks.ReentrantRWLock, on Exact threads"},
	{"rwlock-adaptive", "the same, on Adaptive threads"},
	{"semaphore", "locks.Semaphore with a context, on plain goroutines"},
	{"semaphore-fair", "the same, fair"},
	{"classic-spin", "classic.SpinLock, on plain goroutines"},
	{"classic-ticket", "classic.TicketLock, on plain goroutines"},
	{"classic-handoff", "classic.HandoffLock, on plain goroutines"},
	{"classic-fifo", "classic.FIFOMutex, on plain goroutines"},
	{"classic-random", "classic.RandomLock, on plain goroutines"},
	{"sync.Mutex", "on plain goroutines"},
	{"sync.RWMutex", "on plain goroutines"},
	{"x-semaphore", "golang.org/x/sync/semaphore, which is fair, on plain goroutines"},
	{"channel", "a channel: as a lock of one place, or as the queue"},
	{"pthread_mutex", "through cgo, on goroutines locked to threads"},
}

func init() {
	addContenders(basicContenders...)
	addWorkloads(slices.Concat(parkerWorkloads(), lockWorkloads())...)
}

func parkerWorkloads() []workload {
	parkers := []string{"exact", "adaptive", "native", "native-locked", "textbook", "futex", "pthreads", "hotspot"}
	waiters := slices.Insert(slices.Clone(parkers), 2, "exact-slack")
	peers := []string{"native", "hotspot"}
	all := []workload{{
		name: "own", measure: "a thread unparks itself and parks",
		request: worker.Request{Kind: "own"}, contenders: parkers, byDefault: parkers, peers: peers,
	}}
	for _, size := range []int{2, 8, 64, 500, 5000} {
		w := workload{
			name: fmt.Sprint("ring-", size), measure: fmt.Sprintf("one hop, in a ring of %d threads that wake each other in turn", size),
			request: worker.Request{Kind: "ring", Threads: size}, contenders: parkers, byDefault: parkers, peers: peers,
		}
		if size == 2 {
			w.name, w.measure = "pingpong", "one hop, between 2 threads that wake each other in turn"
			w.contenders = append(slices.Clone(parkers), "spin")
		} else if size > 64 {
			w.byDefault, w.memory = nil, true
		}
		all = append(all, w)
	}
	for i, d := range []time.Duration{10 * time.Microsecond, 100 * time.Microsecond, time.Millisecond} {
		all = append(all, workload{
			name: "wait-" + []string{"10us", "100us", "1ms"}[i], measure: fmt.Sprintf("how much too long a park of %v lasts", d),
			request: worker.Request{Kind: "wait", Inside: int(d)}, contenders: waiters, byDefault: waiters, peers: peers,
		})
	}
	routes := []string{"exact", "adaptive", "callback", "eventfd"}
	all = append(all, workload{
		name: "c-to-go", measure: "a C thread wakes Go and is woken by the answer",
		request: worker.Request{Kind: "c-to-go"}, contenders: routes, byDefault: routes, peers: []string{"callback"},
	}, workload{
		name: "sparse", measure: "CPU time of a thread for each wake-up, when they come 1 ms apart",
		request:    worker.Request{Kind: "sparse", Inside: int(time.Millisecond)},
		contenders: []string{"exact", "adaptive", "futex", "hotspot"}, peers: []string{"exact", "hotspot"},
	}, workload{
		name: "start", measure: "starting a thread that does nothing, and joining it",
		request:    worker.Request{Kind: "start"},
		contenders: []string{"exact", "native", "native-locked", "pthreads", "hotspot"}, peers: peers,
	})
	for procs := 1; procs <= 2; procs++ {
		all = append(all, workload{
			name:       fmt.Sprint("bystander-", procs),
			measure:    fmt.Sprintf("how long a ready goroutine waits at GOMAXPROCS=%d, when as many threads park after 8 ms of work", procs),
			request:    worker.Request{Kind: "bystander", Threads: procs},
			contenders: []string{"exact", "adaptive", "native", "native-locked", "futex"}, peers: peers[:1],
		})
	}
	return all
}

func lockWorkloads() (all []workload) {
	families := map[string]workload{
		"lock": {peers: []string{"sync.Mutex", "hotspot"}, contenders: []string{
			"mutex", "mutex-fair", "reentrant", "reentrant-adaptive", "reentrant-fair", "sync.Mutex", "sync.RWMutex",
			"channel", "pthread_mutex", "hotspot", "hotspot-fair",
		}},
		"classic": {peers: []string{"mutex"}, contenders: []string{
			"classic-spin", "classic-ticket", "classic-handoff", "classic-fifo", "classic-random", "mutex",
		}},
		"rwlock":    {peers: []string{"sync.RWMutex", "hotspot"}, contenders: []string{"rwlock", "rwlock-adaptive", "sync.RWMutex", "hotspot"}},
		"semaphore": {peers: []string{"x-semaphore", "hotspot"}, contenders: []string{"semaphore", "semaphore-fair", "x-semaphore", "hotspot", "hotspot-fair"}},
	}
	add := func(family, suffix string, threads, inside, outside int) {
		w := families[family]
		w.name = family + "-" + suffix
		w.request = worker.Request{Kind: family, Threads: threads, Inside: inside, Outside: outside}
		w.measure = fmt.Sprintf("one acquire and release, by %d threads with %d steps of work inside and %d outside", threads, inside, outside)
		w.measure = strings.Replace(w.measure, "by 1 threads", "by 1 thread", 1)
		switch family {
		case "classic":
			w.request.Kind = "lock"
		case "rwlock":
			w.measure += "; 9 in 10 read"
		}
		if w.name == "lock-uncontended" || w.name == "lock-8" {
			w.byDefault = []string{"mutex", "reentrant", "sync.Mutex", "hotspot"}
		}
		all = append(all, w)
	}
	for _, family := range []string{"lock", "rwlock", "semaphore"} {
		add(family, "uncontended", 1, 0, 0)
		for _, threads := range []int{1, 2, 8, 64} {
			add(family, fmt.Sprint(threads), threads, 20, 100)
		}
		add(family, "8-tight", 8, 0, 0)
		add(family, "8-long", 8, 1000, 1000)
	}
	add("classic", "8", 8, 20, 100)
	return all
}
