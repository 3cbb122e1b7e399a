package main

import (
	"time"

	"github.com/go-parker/parker/bench/internal/report"
	"github.com/go-parker/parker/bench/internal/worker"
)

func init() {
	addContenders(
		contender{"port", "a stream.Port, and for audio a stream.Feed too"},
		contender{"chan-bytes", "a callback that sends a new slice on a channel"},
		contender{"chan-reused", "a callback that sends slices of buffers that it reuses"},
		contender{"chan-array", "a callback that sends an array of a fixed size on a channel"},
	)
	add := func(w workload, peers ...string) {
		w.contenders, w.peers = append([]string{"port"}, peers...), peers
		addWorkloads(w)
	}
	callbacks := []string{"chan-bytes", "chan-reused", "chan-array"}
	flood := func(name, measure, kind string, threads int) {
		add(workload{
			name: name, measure: measure, latency: "the C thread's own call", request: worker.Request{Kind: kind, Threads: threads},
			note: "Only messages that Go has received count. A post to a full port is made again.",
		}, callbacks...)
	}
	flood("port-64-1", "one message of 64 bytes, from 1 C thread to a goroutine", "port-64", 1)
	flood("port-64-4", "one message of 64 bytes, from 4 C threads to a goroutine", "port-64", 4)
	flood("port-2k-1", "one message of 2 KiB, from 1 C thread to a goroutine", "port-2k", 1)

	const pause = int(time.Millisecond)
	add(workload{
		name: "port-audio-gc", measure: "one period of 1 ms of audio each way, while Go allocates hard on every P",
		latency: "the whole audio callback", figures: []report.Figure{report.P99},
		request: worker.Request{Kind: "port-audio-gc", Threads: 1, Inside: pause},
	}, "chan-array")
	add(workload{
		name: "port-sparse", measure: "one message of 64 bytes, when they come 1 ms apart",
		latency: "from the C thread's call until the goroutine runs", figures: []report.Figure{report.CPU, report.P50},
		request: worker.Request{Kind: "port-64", Threads: 1, Inside: pause},
	}, callbacks...)
}
