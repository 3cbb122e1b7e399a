package main

import (
	"slices"
	"time"

	"github.com/go-parker/parker/bench/internal/report"
	"github.com/go-parker/parker/bench/internal/worker"
)

func init() {
	addContenders(
		contender{"executor", "executor.Do"},
		contender{"locked-channel", "a channel to a locked goroutine; pooled replies"},
		contender{"hosted", "executor.Do onto a loop that sleeps in poll on an eventfd"},
		contender{"hosted-channel", "a channel to the same loop, woken only if no wake-up is pending; pooled replies"},
	)
	const latency = "from asking until the call has returned"
	add := func(name, measure string, request worker.Request, figures ...report.Figure) {
		note := ""
		if slices.Contains(figures, report.P99) {
			note = "with one P the channel serves one caller and starves the rest between calls, which p99 does not see"
		}
		addWorkloads(workload{
			name: name, measure: measure, latency: latency, figures: figures, request: request,
			note:       note,
			contenders: []string{"executor", "locked-channel"}, peers: []string{"locked-channel"},
		})
	}
	add("call-1", "one short call onto a thread, by 1 caller", worker.Request{Kind: "call", Threads: 1})
	add("call-8", "one short call onto a thread, by 8 callers", worker.Request{Kind: "call", Threads: 8})
	add("call-256", "one short call onto a thread, by 256 callers", worker.Request{Kind: "call", Threads: 256}, report.Time, report.P99)
	add("call-8-busy", "one short call onto a thread, by 8 callers that work for 5 µs between calls",
		worker.Request{Kind: "call", Threads: 8, Outside: int(5 * time.Microsecond)}, report.Time, report.CPU)
	add("call-8-long", "one call of 100 µs onto a thread, by 8 callers",
		worker.Request{Kind: "call", Threads: 8, Inside: int(100 * time.Microsecond)}, report.Time, report.CPU)
	add("call-8-beside-work", "one short call onto a thread, by 8 callers, beside a goroutine that never waits",
		worker.Request{Kind: "call-beside-work", Threads: 8})
	add("call-8-least-served", "one short call onto a thread, by the one of 8 callers that gets the fewest done",
		worker.Request{Kind: "call-least-served", Threads: 8})
	add("call-sparse", "one short call onto a thread, 1 ms after the last",
		worker.Request{Kind: "sparse-call", Inside: int(time.Millisecond)}, report.Time, report.CPU)
	for _, hosted := range []struct {
		name, by string
		callers  int
	}{{"call-hosted-1", "1 caller", 1}, {"call-hosted-8", "8 callers", 8}} {
		addWorkloads(workload{
			name: hosted.name, measure: "one short call onto an event loop, by " + hosted.by, latency: latency,
			request:    worker.Request{Kind: "call", Threads: hosted.callers},
			contenders: []string{"hosted", "hosted-channel"}, peers: []string{"hosted-channel"},
		})
	}
	linuxContenders = append(linuxContenders, "hosted", "hosted-channel")
}
