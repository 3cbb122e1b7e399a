package main

import (
	"fmt"

	"github.com/go-parker/parker/bench/internal/worker"
)

func init() {
	addContenders(
		contender{"condition", "locks.Mutex and a Condition, on plain goroutines"},
		contender{"condition-bound", "ReentrantLock and a Condition, on Exact threads"},
		contender{"sync.Cond", "sync.Cond with a sync.Mutex"},
		contender{"queue", "locks.BlockingQueue or SynchronousQueue, on plain goroutines"},
		contender{"queue-fair", "locks.BlockingQueue or SynchronousQueue, fair, on plain goroutines"},
	)
	addWorkloads(workload{
		name: "condition", measure: "one turn, of 2 that wait on a condition in turn",
		latency:    "from the signal until the other has the lock",
		request:    worker.Request{Kind: "condition"},
		contenders: []string{"condition", "condition-bound", "sync.Cond", "hotspot", virtualThreads}, peers: []string{"sync.Cond", "hotspot"},
	})
	for _, capacity := range []int{0, 1, 128} {
		name, queue := fmt.Sprint("queue", capacity), fmt.Sprint("a BlockingQueue of ", capacity)
		if capacity == 0 {
			name, queue = "syncqueue", "a SynchronousQueue"
		}
		for _, pairs := range []int{1, 8} {
			addWorkloads(workload{
				name: fmt.Sprint(name, "-", pairs), measure: fmt.Sprintf("one item through %s; %d putting, %[2]d taking", queue, pairs),
				note:       "A channel serves its waiters in order, as the fair queues do.",
				latency:    "from the start of the put to the end of the take",
				request:    worker.Request{Kind: "queue", Threads: pairs, Inside: capacity},
				contenders: []string{"queue", "queue-fair", "channel", "hotspot", "hotspot-fair", virtualThreads}, peers: []string{"channel", "hotspot"},
			})
		}
	}
}
