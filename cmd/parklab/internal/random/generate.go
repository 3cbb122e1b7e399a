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
)

// weights says how often a verb is drawn, if not once.
var weights = map[scenario.Verb]int{
	scenario.Unpark: 6, scenario.Interrupt: 6, scenario.Interrupted: 4,
	scenario.TakeLock: 6, scenario.LockInterruptibly: 3, scenario.TryLock: 5, scenario.Unlock: 10,
	scenario.ReadLock: 4, scenario.ReadLockInterruptibly: 2, scenario.TryReadLock: 3, scenario.ReadUnlock: 10,
	scenario.Await: 8, scenario.AwaitUninterruptibly: 3, scenario.AwaitUntil: 3, scenario.Signal: 8, scenario.SignalAll: 3,
	scenario.Acquire: 4, scenario.AcquireUninterruptibly: 4, scenario.TryAcquire: 5, scenario.Release: 8,
	scenario.CountDown: 2,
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
	}))
	o.Fair = o.Kind != scenario.Latch && source.IntN(2) == 0
	switch o.Kind {
	case scenario.Semaphore:
		o.Count = source.IntN(4) - 1
	case scenario.Latch:
		o.Count = source.IntN(4)
	default:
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
		if g.targets(verb) != nil && verb != scenario.Start { // which does nothing
			verbs = append(verbs, slices.Repeat([]scenario.Verb{verb}, max(weights[verb], 1))...)
		}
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
	if verb == scenario.Interrupt && blocked != nil && g.IntN(2) == 0 {
		step.Target = pick(g.Rand, blocked)
	}
	g.offer(step)
}

func (g generator) drawArguments(verb scenario.Verb) scenario.Step {
	syntax := verb.Syntax()
	step := scenario.Step{Verb: verb, Target: pick(g.Rand, g.targets(verb))}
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

func mayStall(step scenario.Step) bool {
	switch step.Verb {
	case scenario.Park, scenario.Exit, scenario.TakeLock, scenario.LockInterruptibly, scenario.ReadLock,
		scenario.ReadLockInterruptibly, scenario.AwaitUninterruptibly, scenario.Acquire, scenario.AcquireUninterruptibly:
		return true
	case scenario.Await, scenario.Join:
		return !step.Time.Short()
	}
	return step.Time.Given() && !step.Time.Short()
}

func (g generator) lacksLock(thread string, step scenario.Step) bool {
	switch object := g.scenario.Object(step.Target); {
	case object.Kind == scenario.Condition:
		return !g.holds(thread, object.Lock)
	case step.Verb == scenario.Unlock:
		return !g.holds(thread, object.Name)
	case step.Verb == scenario.ReadUnlock:
		return !g.reads(thread, object.Name)
	}
	return false
}
