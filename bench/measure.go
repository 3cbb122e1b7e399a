package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/report"
	"github.com/go-parker/parker/bench/internal/worker"
)

// jitWarmUp is how many times longer the JVM's warm-up round is, so that its compiler has finished.
const jitWarmUp = 12

// A session is one run of the benchmark. Only one of its processes is ever busy.
type session struct {
	*options
	golang, java *process
	progress     func(text string)
}

func onJVM(contender string) bool { return strings.HasPrefix(contender, "hotspot") }

func measureAll(ctx context.Context, o *options, progress func(string)) (r *report.Report, err error) {
	r = &report.Report{FormatVersion: report.Version}
	if r.Machine, err = describeMachine(o); err != nil {
		return nil, err
	}
	s := &session{options: o, progress: progress}
	if s.golang, err = startGo(ctx, o); err != nil {
		return nil, err
	}
	defer s.golang.stop()
	if r.Machine.GOMAXPROCS, err = strconv.Atoi(s.golang.hello); err != nil {
		return nil, err
	}
	have := setting{cpus: len(o.cpus)}
	if slices.ContainsFunc(o.workloads, func(w workload) bool { return slices.ContainsFunc(w.contenders, onJVM) }) {
		progress("starting the JVM")
		if s.java, err = startJava(ctx, o); err != nil {
			r.Notes = append(r.Notes, fmt.Sprintf("hotspot was left out, since it needs JDK 17 or later: %v", err))
		} else {
			defer s.java.stop()
			release, name, _ := strings.Cut(s.java.hello, " ")
			r.Machine.JVM = name
			if have.jdk, err = strconv.Atoi(release); err != nil {
				return nil, err
			}
		}
	}
	runnable, notes := have.runnable(o.workloads)
	r.Notes = append(r.Notes, notes...)
	for i, w := range runnable {
		s.progress = func(text string) { progress(fmt.Sprintf("[%d/%d] %s, %s", i+1, len(runnable), w.name, text)) }
		table, err := s.measureWorkload(ctx, w)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", w.name, err)
		}
		r.Workloads = append(r.Workloads, table)
	}
	for _, c := range contenders {
		if slices.ContainsFunc(runnable, func(w workload) bool { return slices.Contains(w.contenders, c.name) }) {
			r.Contenders = append(r.Contenders, report.Contender{Name: c.name, About: c.about})
		}
	}
	return r, ctx.Err()
}

// measureWorkload runs a warm-up round and then the real ones. Each round has every contender once,
// and starts with a different one, so that a drift in the machine's speed reaches them all alike.
func (s *session) measureWorkload(ctx context.Context, w workload) (table report.Workload, err error) {
	table = report.Workload{Name: w.name, Measure: w.measure, Note: w.note, Latency: w.latency, Figures: w.figures, Peers: w.peers}
	var processes []*process
	for _, contender := range w.contenders {
		p, restart := s.golang, startGo
		if onJVM(contender) {
			p, restart = s.java, startJava
		}
		if w.memory {
			if p, err = restart(ctx, s.options); err != nil {
				return table, err
			}
			defer p.stop()
		}
		processes, table.Rows = append(processes, p), append(table.Rows, report.Row{Contender: contender})
	}
	for round := range s.rounds + 1 {
		for turn := range w.contenders {
			i := (round + turn) % len(w.contenders)
			row, request := &table.Rows[i], w.request
			request.Contender, request.Length = row.Contender, s.length
			if round == 0 && onJVM(row.Contender) {
				request.Length = min(jitWarmUp*s.length, s.length+time.Second)
			}
			s.progress(s.roundName(round) + ": " + row.Contender)
			sample, grewBy, err := processes[i].trial(request, s.cpus)
			switch {
			case err != nil:
				return table, fmt.Errorf("%s: %w", row.Contender, err)
			case round > 0:
				row.Rounds = append(row.Rounds, sample)
			case w.memory: // later rounds reuse what the first one freed
				row.BytesPerThread = report.Round(grewBy / float64(request.Threads))
			}
		}
	}
	table.Summarise()
	return table, nil
}

func (s *session) roundName(round int) string {
	if round == 0 {
		return "warm-up"
	}
	return fmt.Sprintf("round %d of %d", round, s.rounds)
}

// trial has p run one round of one row, and also returns by how many bytes its threads grew it.
func (p *process) trial(request worker.Request, cpus []int) (s report.Sample, grewBy float64, err error) {
	resident, text := host.ResidentBytes(p.cmd.Process.Pid), request.String()
	if request.Placement != worker.Anywhere && onJVM(request.Contender) && request.Contender != virtualThreads {
		if err := p.place(text, request.Placement, cpus); err != nil {
			return s, 0, err
		}
		text = "go\n"
	}
	ready, err := p.exchange(text, "ready")
	if err != nil {
		return s, 0, err
	}
	grewBy = host.ResidentBytes(p.cmd.Process.Pid) - resident
	switchesBefore, cpuBefore, beforeErr := p.usage(ready)
	done, err := p.exchange("go\n", "done")
	if err != nil {
		return s, 0, err
	}
	switchesAfter, cpuAfter, afterErr := p.usage(done)
	result, err := p.exchange("go\n", "result")
	if err = errors.Join(err, beforeErr, afterErr); err != nil {
		return s, 0, err
	}

	var numbers []float64
	for word := range strings.FieldsSeq(result) {
		number, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return s, 0, err
		}
		numbers = append(numbers, number)
	}
	ops := numbers[0]
	s = report.Sample{
		Ops: ops, Time: report.Round(numbers[1] / ops), P50: numbers[2], P99: numbers[3],
		CPU: report.Round((cpuAfter - cpuBefore) / ops), Switches: report.Round(max(switchesAfter-switchesBefore, 0) / ops),
	}
	for _, count := range slices.Sorted(slices.Values(numbers[4:])) {
		s.Shares = append(s.Shares, report.Round(count*float64(request.Threads)/ops))
	}
	return s, grewBy, nil
}
