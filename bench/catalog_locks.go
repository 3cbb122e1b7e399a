package main

import (
	"fmt"
	"strings"

	"github.com/go-parker/parker/bench/internal/worker"
)

func init() {
	addContenders([]contender{
		{"mutex", "locks.Mutex, on plain goroutines"},
		{"mutex-fair", "locks.Mutex, fair, on plain goroutines"},
		{"reentrant", "locks.ReentrantLock, on Exact threads"},
		{"reentrant-adaptive", "locks.ReentrantLock, on Adaptive threads"},
		{"reentrant-fair", "locks.ReentrantLock, fair, on Exact threads"},
		{"rwmutex", "locks.RWMutex, on plain goroutines"},
		{"rwmutex-fair", "locks.RWMutex, fair, on plain goroutines"},
		{"rwlock", "locks.ReentrantRWLock, on Exact threads"},
		{"rwlock-adaptive", "locks.ReentrantRWLock, on Adaptive threads"},
		{"optimistic", "an optimistic read of locks.StampedLock, on plain goroutines"},
		{"semaphore", "locks.Semaphore with a context, on plain goroutines"},
		{"semaphore-fair", "locks.Semaphore with a context, fair, on plain goroutines"},
		{"classic-spin", "classic.SpinLock, on plain goroutines"},
		{"classic-ticket", "classic.TicketLock, on plain goroutines"},
		{"classic-handoff", "classic.HandoffLock, on plain goroutines"},
		{"classic-fifo", "classic.FIFOMutex, on plain goroutines"},
		{"classic-random", "classic.RandomLock, on plain goroutines"},
		{"sync.Mutex", "Go's own, on plain goroutines"},
		{"sync.RWMutex", "Go's own, on plain goroutines"},
		{"x-semaphore", "golang.org/x/sync/semaphore, which is fair, on plain goroutines"},
		{"channel", "a channel: as a lock of one place, or as the queue"},
		{"pthread_mutex", "the C library's mutex through cgo, on goroutines locked to threads"},
	}...)
	addWorkloads(lockWorkloads()...)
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
		"rwlock": {peers: []string{"sync.RWMutex", "hotspot"}, contenders: []string{
			"rwmutex", "rwmutex-fair", "rwlock", "rwlock-adaptive", "sync.RWMutex", "hotspot",
		}},
		"read": {
			peers: []string{"sync.RWMutex", "hotspot"}, contenders: []string{"optimistic", "rwmutex", "sync.RWMutex", "hotspot"},
			note: "hotspot is an optimistic read of Java's StampedLock.",
		},
		"semaphore": {
			peers: []string{"x-semaphore", "hotspot"}, contenders: []string{"semaphore", "semaphore-fair", "x-semaphore", "hotspot", "hotspot-fair"},
			note: "x-semaphore is fair, so its like is semaphore-fair.",
		},
		"fair": {
			peers: []string{"channel", "hotspot-fair"}, contenders: []string{"mutex-fair", "reentrant-fair", "channel", "hotspot-fair"},
			note: "Each of these serves its waiters in order.",
		},
	}
	add := func(family, suffix string, threads, inside, outside int) {
		w := families[family]
		w.name = family + "-" + suffix
		w.request = worker.Request{Kind: family, Threads: threads, Inside: inside, Outside: outside}
		w.measure, w.latency = fmt.Sprintf("one acquire and release, by %d threads", threads), "the wait to acquire"
		if threads == 1 {
			w.measure = strings.TrimSuffix(w.measure, "s")
		}
		if inside > 0 {
			w.measure += fmt.Sprintf(" with %d steps of work inside and %d outside", inside, outside)
		}
		switch family {
		case "classic", "fair":
			w.request.Kind = "lock"
		case "rwlock":
			w.measure += "; 9 in 10 read"
		case "read":
			w.measure += "; all read"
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
	add("read", "1", 1, 0, 0)
	add("read", "8", 8, 0, 0)
	add("fair", "8", 8, 20, 100)
	add("classic", "8", 8, 20, 100)
	return all
}
