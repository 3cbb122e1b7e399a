package random

import (
	"math"
	"slices"

	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// knownToDiffer reports whether the step leads to one of the differences that docs/parklab.md lists.
func (r *rehearsal) knownToDiffer(step scenario.Step) bool {
	switch object := r.scenario.Object(step.Target); object.Kind {
	case scenario.RWLock:
		return r.wouldUpgrade(step)
	case scenario.Condition: // the JDK can lose the read holds of a writer that awaits
		return step.Verb != scenario.Signal && step.Verb != scenario.SignalAll && r.reads(step.Thread, object.Lock)
	case scenario.Barrier: // Java runs the action under the lock that every call needs
		return slices.ContainsFunc(r.blockedOn(object.Name), func(s scenario.Step) bool { return r.last(s.Thread).Blocker == play.InAction })
	case scenario.SyncQueue:
		return r.dependsOnTheJDK(step, object)
	}
	return step.Verb == scenario.Interrupt && r.mustNotGiveUp(step.Target)
}

// wouldUpgrade finds a reader that asks for the write lock, which in Java waits for itself.
func (r *rehearsal) wouldUpgrade(step scenario.Step) bool {
	waits := step.Verb == scenario.TakeLock || step.Verb == scenario.LockInterruptibly || step.Verb == scenario.TryLock && step.Time.Given()
	return waits && r.reads(step.Thread, step.Target) && !r.holds(step.Thread, step.Target)
}

// dependsOnTheJDK finds what the SynchronousQueue of JDK 17 and that of 25 do differently: the state
// during the longest timeout; the blocker after a timed call with the flag set; a put or a take with
// the flag set when a partner waits; and giving up behind others in a fair queue, after which 17 can
// spin for ever.
func (r *rehearsal) dependsOnTheJDK(step scenario.Step, queue scenario.Object) bool {
	caller := r.last(step.Thread)
	if step.Time.Value == math.MaxInt64 || step.Time.Given() && caller.Flag && caller.Blocker != scenario.Null {
		return true
	}
	waiting := r.blockedOn(queue.Name)
	untimed := step.Verb == scenario.Put || step.Verb == scenario.Take
	if waiting == nil || !untimed && !step.Time.Given() {
		return false
	}
	if hasPartner := (waiting[0].Value == "") != (step.Value == ""); hasPartner {
		return untimed && caller.Flag
	}
	return queue.Fair && (caller.Flag || step.Time.Wait() > 0)
}

// mustNotGiveUp finds the last of several waiters in a fair SynchronousQueue, and a waiter for a
// StampedLock with a reader behind it, which Java then serves in another order.
func (r *rehearsal) mustNotGiveUp(thread string) bool {
	wait, _ := r.transcript.BlockedIn(&r.scenario, r.scenario.ThreadIndex(thread))
	object := r.scenario.Object(wait.Target)
	waiting := r.blockedOn(object.Name)
	place := slices.Index(waiting, wait)
	switch object.Kind {
	case scenario.SyncQueue:
		return object.Fair && place > 0 && place == len(waiting)-1
	case scenario.StampedLock:
		return wait.Verb != scenario.ReadLock && wait.Verb != scenario.WriteLock &&
			slices.ContainsFunc(waiting[place+1:], func(s scenario.Step) bool {
				return s.Verb == scenario.ReadLock || s.Verb == scenario.ReadLockInterruptibly || s.Verb == scenario.TryReadLock
			})
	}
	return false
}

// blockedOn returns the steps that are blocked on an object, oldest first.
func (r *rehearsal) blockedOn(object string) (steps []scenario.Step) {
	seen := map[string]bool{}
	for _, step := range slices.Backward(r.scenario.Steps) {
		if !seen[step.Thread] && step.Target == object && r.last(step.Thread).Blocked() {
			steps = slices.Insert(steps, 0, step)
		}
		seen[step.Thread] = true
	}
	return steps
}

func (r *rehearsal) last(thread string) play.View {
	return r.transcript.Last(r.scenario.ThreadIndex(thread))
}
