package main

import (
	"slices"

	"github.com/go-parker/parker/bench/internal/report"
	"github.com/go-parker/parker/bench/internal/worker"
)

// A contender is one way of doing a job. One whose name begins with "hotspot" runs in Bench.java.
type contender struct{ name, about string }

// A workload is one table of the report.
type workload struct {
	name       string
	measure    string          // what the time is of
	note       string          // what a reader needs to compare the rows fairly
	latency    string          // what p50 and p99 are of, if not the same
	figures    []report.Figure // those that ratios are taken of; the time if there are none
	request    worker.Request
	contenders []string
	peers      []string
	memory     bool // each contender gets a new process, whose growth is reported
}

// The catalog. Each catalog_*.go adds its part from init.
var (
	contenders []contender
	workloads  []workload
)

func addContenders(more ...contender) {
	for _, c := range more {
		if slices.ContainsFunc(contenders, func(old contender) bool { return old.name == c.name }) {
			panic("two contenders are named " + c.name)
		}
		contenders = append(contenders, c)
	}
}

func addWorkloads(more ...workload) {
	for _, w := range more {
		if slices.ContainsFunc(workloads, func(old workload) bool { return old.name == w.name }) {
			panic("two workloads are named " + w.name)
		}
		workloads = append(workloads, w)
	}
}
