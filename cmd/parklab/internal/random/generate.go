package random

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

const (
	stepsWanted = 48
	maxOffers   = 4 * stepsWanted
)

// Most times are long, since only a thread that stays blocked meets the others.
var (
	timeouts  = []string{"1h", "1h", "1h", "max", "0", "-1", "1", "200us"}
	deadlines = []string{"+1h", "+1h", "max", "0", "1", "-1", "-1s", "+1ms"}
	pauses    = []string{"1h", "1h", "max", "0", "200us"}
	counts    = []int{1, 1, 1, 1, 1, 2, 2, 3, 0, -1}
	blockers  = []string{"", "", "x", "y"}

	// Most actions, hooks and tasks return, since one that throws ends the object's use.
	bodies = map[scenario.Kind][]scenario.Body{
		scenario.Barrier: {"", "", scenario.Returns, scenario.Parks, scenario.Parks, scenario.Throws},
		scenario.Phaser:  {"", "", "", scenario.Returns, scenario.Returns, scenario.Parks, scenario.Parks, scenario.Throws, scenario.Terminates},
		scenario.Future:  {"", scenario.Parks, scenario.Parks, scenario.Throws},
	}
)

// weights says how often a verb is drawn, if not once.
var weights = map[scenario.Verb]int{
	scenario.Unpark: 6, scenario.Interrupt: 6, scenario.Interrupted: 4,
	scenario.TakeLock: 6, scenario.LockInterruptibly: 3, scenario.TryLock: 5, scenario.Unlock: 10,
	scenario.ReadLock: 4, scenario.ReadLockInterruptibly: 2, scenario.TryReadLock: 3, scenario.ReadUnlock: 10,
	scenario.Await: 8, scenario.AwaitUninterruptibly: 3, scenario.AwaitUntil: 3, scenario.Signal: 8, scenario.SignalAll: 3,
	scenario.Acquire: 4, scenario.AcquireUninterruptibly: 4, scenario.TryAcquire: 5, scenario.Release: 8,
	scenario.CountDown: 2,

	scenario.Register: 2, scenario.Arrive: 4, scenario.ArriveAndAwaitAdvance: 6,
	scenario.AwaitAdvance: 3, scenario.AwaitAdvanceInterruptibly: 5,
	scenario.WriteLock: 4, scenario.WriteLockInterruptibly: 3, scenario.TryWriteLock: 3, scenario.UnlockWrite: 8, scenario.UnlockRead: 8,
	scenario.TryOptimisticRead: 3, scenario.Validate: 3, scenario.TryConvertToWriteLock: 3, scenario.TryConvertToReadLock: 3,
	scenario.TryConvertToOptimisticRead: 2, scenario.TryUnlockWrite: 2, scenario.TryUnlockRead: 2,
	scenario.Run: 4, scenario.RunAndReset: 2, scenario.Get: 10, scenario.Cancel: 4,
	scenario.Put: 7, scenario.Offer: 7, scenario.Take: 6, scenario.Poll: 6, scenario.DrainTo: 2,
}

type generator struct {
	*rand.Rand
	*rehearsal
}

func pick[T any](r *rand.Rand, choices []T) T { return choices[r.IntN(len(choices))] }

// Generate returns the scenario of a seed. It plays the steps on this library as it draws them, to
// know which threads are free and what they hold.
func Generate(ctx context.Context, seed uint64) (*scenario.Scenario, error) {
	source := rand.New(rand.NewPCG(seed, 0))
	cast := scenario.Scenario{
		Name:    fmt.Sprintf("random-%d", seed),
		Threads: []string{"a", "b", "c", "d", "e", "f", "g"}[:3+source.IntN(5)],
	}
	for i := range 1 + source.IntN(2) {
		cast.Objects = append(cast.Objects, drawObjects(source, i+1)...)
	}
	return rehearse(ctx, cast, func(r *rehearsal) {
		g := generator{source, r}
		verbs := g.usableVerbs()
		for range maxOffers {
			if len(r.scenario.Steps) < stepsWanted {
				g.offerOne(verbs)
			}
		}
	})
}

func drawObjects(source *rand.Rand, number int) []scenario.Object {
	named := func(kind scenario.Kind) scenario.Object {
		return scenario.Object{Kind: kind, Name: fmt.Sprint(kind, number)}
	}
	o := named(pick(source, []scenario.Kind{
		scenario.Lock, scenario.Lock, scenario.RWLock, scenario.RWLock, scenario.Semaphore, scenario.Semaphore, scenario.Latch,
		scenario.Barrier, scenario.Phaser, scenario.StampedLock, scenario.StampedLock, scenario.Future, scenario.Queue, scenario.SyncQueue,
	}))
	o.Fair = o.Kind.HasFairness() && source.IntN(2) == 0
	if choices := bodies[o.Kind]; choices != nil {
		o.Body = pick(source, choices)
	}
	switch o.Kind {
	case scenario.Semaphore:
		o.Count = source.IntN(4) - 1
	case scenario.Latch, scenario.Phaser:
		o.Count = source.IntN(4)
	case scenario.Barrier, scenario.Queue:
		o.Count = 1 + source.IntN(3)
	case scenario.Lock, scenario.RWLock:
		condition := named(scenario.Condition)
		condition.Lock = o.Name
		return []scenario.Object{o, condition}
	}
	return []scenario.Object{o}
}

func (g generator) targets(verb scenario.Verb) (names []string) {
	kinds := verb.Syntax().Target
	switch {
	case kinds == nil:
		return []string{""}
	case kinds[0] == scenario.Thread:
		return g.scenario.Threads
	}
	for _, o := range g.scenario.Objects {
		if slices.Contains(kinds, o.Kind) {
			names = append(names, o.Name)
		}
	}
	return names
}

func (g generator) usableVerbs() (verbs []scenario.Verb) {
	for _, verb := range scenario.Verbs() {
		targets, weight := g.targets(verb), max(weights[verb], 1)
		if targets == nil || verb == scenario.Start { // which does nothing
			continue
		}
		if slices.ContainsFunc(targets, func(name string) bool { return g.scenario.Object(name).Kind == scenario.Barrier }) {
			weight *= 3 // it has few verbs, and several threads have to meet at it
		}
		verbs = append(verbs, slices.Repeat([]scenario.Verb{verb}, weight)...)
	}
	return verbs
}

func (g generator) offerOne(verbs []scenario.Verb) {
	var free, blocked []string
	for i, name := range g.scenario.Threads {
		if g.transcript.Free(i) {
			free = append(free, name)
		} else if _, isBlocked := g.transcript.BlockedIn(&g.scenario, i); isBlocked {
			blocked = append(blocked, name)
		}
	}
	if free == nil {
		return
	}
	verb := pick(g.Rand, verbs)
	step := g.drawArguments(verb)
	if g.endsUse(step) && g.IntN(2*stepsWanted) > len(g.scenario.Steps) {
		return // or the steps after it would have nothing to show
	}
	if len(free) == 1 && mayStall(step) && g.IntN(10) > 0 {
		return // or nobody would be left to go on
	}
	// A call that needs a lock goes to its holder, apart from the odd misuse.
	if able := slices.DeleteFunc(slices.Clone(free), func(name string) bool { return g.lacksLock(name, step) }); len(able) > 0 {
		free = able
	} else if g.IntN(10) > 0 {
		return
	}
	step.Thread = pick(g.Rand, free)
	g.offer(g.aim(step, blocked))
}

func (g generator) drawArguments(verb scenario.Verb) scenario.Step {
	syntax := verb.Syntax()
	step := scenario.Step{Verb: verb, Target: pick(g.Rand, g.targets(verb))}
	switch syntax.Value {
	case scenario.Item:
		step.Value = fmt.Sprint("item", len(g.scenario.Steps))
	case scenario.Phase:
		step.Value = fmt.Sprint(g.IntN(4) - 1)
	case scenario.Boolean:
		step.Value = fmt.Sprint(g.IntN(3) > 0)
	}
	if syntax.Count {
		step.Count = pick(g.Rand, counts)
	}
	var err error
	if syntax.Deadline {
		step.Time, err = verb.ParseTime(pick(g.Rand, deadlines))
	} else if syntax.Millis {
		step.Time, err = verb.ParseTime(pick(g.Rand, pauses))
	} else if syntax.Timeout == scenario.Required || syntax.Timeout == scenario.Optional && g.IntN(3) > 0 {
		step.Time, err = verb.ParseTime(pick(g.Rand, timeouts))
	}
	if err != nil {
		panic(err) // the lists above are constant
	}
	if syntax.Blocker != scenario.Never {
		step.Blocker = pick(g.Rand, blockers)
	}
	return step
}
