package worker

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
)

// neverWaits is a parker that turns a wait into a spin, with a yield now and then.
type neverWaits struct{ parks int }

func (p *neverWaits) park() {
	if p.parks++; p.parks%100 == 0 {
		runtime.Gosched()
	}
}
func (*neverWaits) parkNanos(time.Duration) {}
func (*neverWaits) unpark()                 {}

func TestBrokenContendersAreRefused(t *testing.T) {
	var failed atomic.Bool
	fail = func(string, ...any) { failed.Store(true) }
	spawners["broken"] = goroutine(false, func() permit { return new(neverWaits) })
	lockContenders["broken"] = lockContender{plain, func(context.Context) section {
		return func(c *contestant) { c.writes++ } // as when another's write undoes this one
	}}
	pipes["broken"] = func(capacity int) pipe {
		q := pipes["channel"](capacity)
		return pipe{func(item int64) { q.put(min(item, 0)) }, q.take}
	}
	monitors["broken"] = func() monitor {
		m := monitors["sync.Cond"]()
		wait, waits := m.await, 0
		m.await = func() {
			if waits++; waits%8 == 0 {
				wait()
			}
		}
		return m
	}
	for _, r := range []Request{
		{Kind: "own"}, {Kind: "ring", Threads: 8}, {Kind: "wait", Inside: int(time.Second)},
		{Kind: "sparse", Inside: 1000}, {Kind: "lock", Threads: 2}, {Kind: "queue", Threads: 2}, {Kind: "condition"},
	} {
		t.Run(r.Kind, func(t *testing.T) {
			if !Has(r.Kind) {
				t.Skip("this system lacks the kind")
			}
			r.Contender = "broken"
			failed.Store(false)
			testkit.WaitFor("the workload to notice", func() bool {
				workloads[r.Kind](trial{r, func(run func(pass) outcome) { run(pass{length: 5 * time.Millisecond}) }})
				return failed.Load()
			})
		})
	}
}

func TestWorkingContendersPass(t *testing.T) {
	fail = t.Errorf
	for _, contender := range []string{"adaptive", "native"} {
		ring(trial{Request{Contender: contender, Threads: 3}, func(run func(pass) outcome) {
			o := run(pass{length: time.Millisecond, sampled: true})
			assert.Zero(t, o.ops%3)
			assert.NotEmpty(t, o.samples)
		}})
	}
}

func TestCallersEndAPassThatIsOverdue(t *testing.T) {
	var stop atomic.Bool
	ran := 0
	direct := callee{do: func(fn func()) { fn() }}
	calls, _ := direct.callUntil(&stop, now(), func() {
		if ran++; ran > 2*callsPerClockRead {
			stop.Store(true)
		}
	}, 0, false)
	assert.LessOrEqual(t, calls, int64(callsPerClockRead))
}
