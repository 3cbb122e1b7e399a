package local

import (
	"context"
	"strconv"
	"time"

	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
	"github.com/go-parker/parker/locks"
)

type barrier struct{ *locks.CyclicBarrier }

func newBarrier(o scenario.Object) barrier {
	if o.Body == "" {
		return barrier{locks.NewCyclicBarrier(o.Count, nil)}
	}
	return barrier{locks.NewCyclicBarrier(o.Count, func() { runBody(o.Body, play.InAction) })}
}

func (b barrier) call(ctx context.Context, step scenario.Step) any {
	switch step.Verb {
	case scenario.Await:
		if step.Time.Given() {
			return valueOrError(b.AwaitTimeout(time.Duration(step.Time.Value)))
		}
		return valueOrError(b.AwaitContext(ctx))
	case scenario.Reset:
		b.Reset()
	case scenario.IsBroken:
		return b.IsBroken()
	case scenario.GetNumberWaiting:
		return b.QueueLength()
	}
	return nil
}

type phaser struct{ *locks.Phaser }

func newPhaser(o scenario.Object) phaser {
	if o.Body == "" {
		return phaser{locks.NewPhaser(o.Count, nil)}
	}
	return phaser{locks.NewPhaser(o.Count, func(int, int) bool {
		runBody(o.Body, play.InHook)
		return o.Body == scenario.Terminates
	})}
}

func (p phaser) call(ctx context.Context, step scenario.Step) any {
	phase, _ := strconv.Atoi(step.Value) // the parser has checked it, where the verb has one
	switch step.Verb {
	case scenario.Register:
		return p.Register(step.Count)
	case scenario.Arrive:
		return p.Arrive()
	case scenario.ArriveAndDeregister:
		return p.ArriveAndDeregister()
	case scenario.ArriveAndAwaitAdvance:
		return p.ArriveAndAwaitAdvance()
	case scenario.AwaitAdvance:
		return p.AwaitAdvance(phase)
	case scenario.AwaitAdvanceInterruptibly:
		if step.Time.Given() {
			return valueOrError(p.AwaitAdvanceTimeout(phase, time.Duration(step.Time.Value)))
		}
		return valueOrError(p.AwaitAdvanceContext(ctx, phase))
	case scenario.ForceTermination:
		p.ForceTermination()
	case scenario.IsTerminated:
		return p.IsTerminated()
	case scenario.GetPhase:
		return p.Phase()
	case scenario.GetRegisteredParties:
		return p.Parties()
	case scenario.GetArrivedParties:
		return p.Arrived()
	case scenario.GetUnarrivedParties:
		return p.Unarrived()
	}
	return nil
}
