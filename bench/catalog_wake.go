package main

import (
	"fmt"
	"time"

	"github.com/go-parker/parker/bench/internal/report"
	"github.com/go-parker/parker/bench/internal/worker"
)

func init() {
	addContenders(
		contender{"wake", "a wake.Completion for each request"},
		contender{"handle", "a callback; a new cgo.Handle and channel each time"},
		contender{"handle-reused", "a callback; each goroutine keeps handle and channel"},
	)
	add := func(name, measure, latency string, request worker.Request, figures ...report.Figure) {
		addWorkloads(workload{
			name: name, measure: measure, latency: latency, request: request, figures: figures,
			contenders: []string{"wake", "handle", "handle-reused"}, peers: []string{"handle", "handle-reused"},
		})
	}
	const (
		whole = "from asking until the goroutine has the answer"
		call  = "the C thread's own call"
		delay = "from the C thread's call until the goroutine runs"
		pause = int(time.Millisecond)
	)
	askers := map[int]string{1: "1 goroutine", 64: "64 goroutines", 1000: "1,000 goroutines"}
	for _, n := range []int{1, 64, 1000} {
		add(fmt.Sprint("complete-", n), "one request that a C thread answers, with "+askers[n], whole,
			worker.Request{Kind: "complete", Threads: n}, report.Time)
	}
	for _, n := range []int{1, 64, 1000} {
		add(fmt.Sprint("complete-polled-", n), "one request that a C thread polls for and answers, with "+askers[n], whole,
			worker.Request{Kind: "complete-polled", Threads: n}, report.Time)
	}
	add("complete-bytes-64", "one request that a C thread answers with 256 bytes, with 64 goroutines", whole,
		worker.Request{Kind: "complete-bytes", Threads: 64}, report.Time)
	add("complete-call", "one request, with 1,000 goroutines", call,
		worker.Request{Kind: "complete-call", Threads: 1000}, report.P99)
	add("complete-call-gc", "one request, with 64 goroutines, while Go allocates hard on every P", call,
		worker.Request{Kind: "complete-call-gc", Threads: 64}, report.P99, report.Time)
	add("complete-sparse", "one request, when answers come 1 ms apart", delay,
		worker.Request{Kind: "complete", Threads: 1, Inside: pause}, report.CPU, report.P50)
	add("complete-busy", "one request that takes 1 ms, while Go computes on every P", delay,
		worker.Request{Kind: "complete-busy", Threads: 1, Inside: pause}, report.P50, report.P99)
}
