//go:build unix

package worker

import (
	"context"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/bench/internal/cpeer"
)

func init() {
	wholeInC["pthreads"] = inC
	lockContenders["pthread_mutex"] = lockContender{spawners["native-locked"], pthreadSection}
	addKind("c-to-go", roundTrip)
}

func (t trial) measureC(run func(cpeer.Pass) cpeer.Outcome) {
	t.measure(func(p pass) outcome {
		o := run(cpeer.Pass{
			Length: p.length, Sampled: p.sampled, MaxSamples: maxSamples,
			Gap: t.wait(), PinClient: func() func() { return t.Placement.pin(1) },
		})
		return outcome{ops: o.Ops, nanos: o.Nanos, samples: o.Samples}
	})
}

// inC runs a trial of the pthreads contender. Run is only there to give the first thread a Parker.
func inC(t trial) {
	check(parker.Run(func() {
		switch t.Kind {
		case "own":
			t.measureC(cpeer.OwnPermit)
		case "wait":
			t.measureC(func(p cpeer.Pass) cpeer.Outcome { return cpeer.Overshoot(p, t.wait()) })
		case "start":
			t.measureC(cpeer.StartAndJoin)
		case "ring":
			undo := t.Placement.pin(1) // for the new thread to inherit
			run, free := cpeer.NewRing(t.Threads)
			undo()
			defer t.Placement.pin(0)()
			defer free()
			t.measureC(run)
		}
	}))
}

// goroutineRoutes are the ways into Go that have no thread of their own there.
var goroutineRoutes = map[string]func(cpeer.Pass) (cpeer.Outcome, error){
	"callback":      cpeer.ThroughCallback,
	"bare-callback": cpeer.ThroughBareCallback,
}

// roundTrip has a C thread wake Go and wait for the answer, t.Inside nanoseconds apart.
func roundTrip(t trial) {
	measure := func(serve func(cpeer.Pass) (cpeer.Outcome, error)) {
		t.measureC(func(p cpeer.Pass) cpeer.Outcome {
			o, err := serve(p)
			check(err)
			return o
		})
	}
	if route := goroutineRoutes[t.Contender]; route != nil {
		spareThreads()
		measure(route)
		return
	}
	mode := map[string]parker.Mode{"exact": parker.Exact, "adaptive": parker.Adaptive}[t.Contender]
	check(parker.Run(func() {
		defer t.Placement.pin(0)()
		measure(func(p cpeer.Pass) (cpeer.Outcome, error) { return cpeer.ThroughParker(p, mode) })
	}, parker.WithMode(mode)))
}

func pthreadSection(context.Context) section {
	return func(c *contestant) {
		for range c.batch {
			check(cpeer.LockMutex())
			c.write()
			check(cpeer.UnlockMutex())
		}
	}
}
