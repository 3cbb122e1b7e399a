package main

import "github.com/go-parker/parker/bench/internal/host"

// byDefault returns the workload's contenders in the default run. That has to stay under 40 s, at
// about 0.4 s a row, and to hold an answer to each of the questions.
func (w workload) byDefault() []string {
	pingpong := []string{"exact", "adaptive", "native", "futex", "pthreads", "hotspot", virtualThreads}
	roundTrip := []string{"exact", "adaptive", "callback", "bare-callback"}
	rows := map[string][]string{
		"own":           {"exact", "adaptive", "native", "hotspot"},
		"ring-8":        {"exact", "adaptive", "native", "hotspot", virtualThreads},
		"wait-100us":    {"exact", "exact-slack", "native", "hotspot"},
		"lock-8":        {"mutex", "reentrant", "sync.Mutex", "hotspot"},
		"queue128-8":    {"queue-fair", "channel"},
		"complete-1":    w.contenders,
		"complete-1000": w.contenders,
		"port-64-1":     {"port", "chan-reused", "chan-array"},
		"call-1":        w.contenders,
		"call-8":        w.contenders,
		"call-sparse":   w.contenders,
	}
	if host.Linux {
		rows["call-hosted-8"] = w.contenders
		rows["pingpong-same-cpu"], rows["pingpong-two-cpus"] = pingpong, pingpong
		rows["c-to-go-same-cpu"], rows["c-to-go-two-cpus"], rows["c-to-go-sparse-two-cpus"] = roundTrip, roundTrip, roundTrip
	} else {
		rows["pingpong"], rows["c-to-go"], rows["c-to-go-sparse"] = pingpong, roundTrip, roundTrip
	}
	return rows[w.name]
}
