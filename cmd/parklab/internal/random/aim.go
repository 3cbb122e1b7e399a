package random

import (
	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// Steps drawn blindly would mostly fail at once or stall every thread. This file knows which would.

// aim mostly turns a step towards where something can happen.
func (g generator) aim(step scenario.Step, blocked []string) scenario.Step {
	switch {
	case g.IntN(4) == 0:
	case step.Verb.Syntax().Value == scenario.Phase:
		step.Value = g.ask(step.Thread, scenario.GetPhase, step.Target)
	case g.scenario.Object(step.Target).Kind == scenario.Barrier && g.ask(step.Thread, scenario.IsBroken, step.Target) == "true":
		step = scenario.Step{Thread: step.Thread, Verb: scenario.Reset, Target: step.Target}
	case (step.Verb == scenario.Interrupt || step.Verb == scenario.Unpark) && blocked != nil && g.IntN(3) > 0:
		step.Target = pick(g.Rand, blocked)
	}
	return step
}

// endsUse reports whether nobody can wait for the step's object afterwards.
func (g generator) endsUse(step scenario.Step) bool {
	switch body := g.scenario.Object(step.Target).Body; step.Verb {
	case scenario.Run:
		return body != scenario.Parks
	case scenario.RunAndReset:
		return body == scenario.Throws
	}
	return step.Verb == scenario.ForceTermination || step.Verb == scenario.Set || step.Verb == scenario.Cancel
}

func mayStall(step scenario.Step) bool {
	switch step.Verb {
	case scenario.Park, scenario.Exit, scenario.TakeLock, scenario.LockInterruptibly, scenario.ReadLock,
		scenario.ReadLockInterruptibly, scenario.AwaitUninterruptibly, scenario.Acquire, scenario.AcquireUninterruptibly,
		scenario.ArriveAndAwaitAdvance, scenario.AwaitAdvance, scenario.WriteLock, scenario.WriteLockInterruptibly, scenario.Put, scenario.Take:
		return true
	case scenario.Await, scenario.Join, scenario.AwaitAdvanceInterruptibly, scenario.Get:
		return !step.Time.Short()
	}
	return step.Time.Given() && !step.Time.Short()
}

func (g generator) lacksLock(thread string, step scenario.Step) bool {
	switch object := g.scenario.Object(step.Target); {
	case object.Kind == scenario.Condition:
		return !g.holds(thread, object.Lock)
	case object.Kind == scenario.StampedLock:
		stamp := g.lastStamp(thread, object.Name)
		return step.Verb == scenario.UnlockWrite && stamp != play.WriteStamp || step.Verb == scenario.UnlockRead && stamp != play.ReadStamp ||
			step.Verb == scenario.Unlock && stamp != play.WriteStamp && stamp != play.ReadStamp
	case step.Verb == scenario.Unlock:
		return !g.holds(thread, object.Name)
	case step.Verb == scenario.ReadUnlock:
		return !g.reads(thread, object.Name)
	}
	return false
}

// lastStamp returns the kind of the stamp that the thread last got from the lock, unless it has unlocked since.
func (g generator) lastStamp(thread, lock string) (stamp string) {
	var step scenario.Step
	for _, frame := range g.transcript.Frames {
		if frame.Step.Thread == thread {
			step = frame.Step
		}
		switch result := frame.Views[g.scenario.ThreadIndex(thread)].Result; result {
		case play.WriteStamp, play.ReadStamp, play.OptimisticStamp, play.Returned:
			if step.Target == lock {
				stamp = result
			}
		}
	}
	return stamp
}
