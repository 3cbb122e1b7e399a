package verify

import (
	"errors"
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/locks"
)

// A specification is a state that says whether a call may come next, and is changed by it.
type specification[S any] interface {
	*S
	allows(op call, client int) bool
}

func isLinearizable[S comparable, P specification[S]](start S, operations []porcupine.Operation) bool {
	for i := range operations {
		operations[i].Output = operations[i].ClientId // Step is not given the client
	}
	return porcupine.CheckOperations(porcupine.Model{
		Init: func() any { return start },
		Step: func(state, input, client any) (bool, any) {
			next := state.(S)
			allowed := P(&next).allows(input.(call), client.(int))
			return allowed, next
		},
	}, operations)
}

func (c client) try(name string, run func() bool) bool {
	return c.do(call{name: name}, func(*call) bool { return run() })
}

// observe records a call that always succeeds, with its result.
func (c client) observe(name string, run func() int) (result int) {
	c.do(call{name: name}, func(op *call) bool { result = run(); op.amount = result; return true })
	return result
}

// An outcome is the name of a call, and whether it succeeded.
type outcome struct {
	name string
	ok   bool
}

// checkHistories goes on past the first few seeds until each of the outcomes has occurred.
func checkHistories[S comparable, P specification[S]](t *testing.T, start S, use func(seed uint64) func(client, int), outcomes ...outcome) {
	missing := map[outcome]bool{}
	for _, o := range outcomes {
		missing[o] = true
	}
	for seed := uint64(0); seed < 8 || len(missing) > 0; seed++ {
		require.Less(t, seed, uint64(2000), "these never occurred: %v", missing)
		operations := record(t, seed, true, use(seed))
		require.True(t, isLinearizable[S, P](start, operations), "seed %d: %v", seed, operations)
		for _, op := range operations {
			delete(missing, outcome{op.Input.(call).name, op.Input.(call).ok})
		}
	}
}

type stampedState struct {
	writing bool
	readers int
	valid   [4]bool // each client's optimistic stamp
}

func (s *stampedState) allows(op call, client int) bool {
	free, after := !s.writing && s.readers == 0, *s
	var possible bool
	switch op.name {
	case "write":
		possible, after = free, stampedState{writing: true}
	case "read to write":
		possible, after = s.readers == 1, stampedState{writing: true}
	case "optimistic to write":
		possible, after = free && s.valid[client], stampedState{writing: true}
	case "read":
		possible, after.readers = !s.writing, s.readers+1
	case "write to read":
		possible, after = s.writing, stampedState{readers: 1}
	case "optimistic to read":
		possible, after.readers = s.valid[client], s.readers+1
	case "optimistic":
		possible, after.valid[client] = !s.writing, true
	case "write to optimistic":
		possible, after.writing, after.valid[client] = s.writing, false, true
	case "read to optimistic":
		possible, after.readers, after.valid[client] = s.readers > 0, s.readers-1, true
	case "validate":
		possible = s.valid[client]
	}
	if op.ok {
		*s = after
	}
	return op.ok == possible || !op.ok && op.mayFail
}

// useStampedLock gets a stamp, converts it at random, and ends with an optimistic one.
func useStampedLock(l *locks.StampedLock) func(client, int) {
	modes := []struct {
		name    string
		wait    func() locks.Stamp
		try     func() (locks.Stamp, bool)
		timed   func(time.Duration) (locks.Stamp, error)
		convert func(locks.Stamp) (locks.Stamp, bool)
	}{
		{"write", l.Lock, l.TryLock, l.LockTimeout, l.TryConvertToWrite},
		{"read", l.RLock, l.TryRLock, l.RLockTimeout, l.TryConvertToRead},
		{name: "optimistic", convert: l.TryConvertToOptimistic},
	}
	return func(c client, _ int) {
		var stamp locks.Stamp
		mode := modes[c.IntN(3)]
		if mode.wait == nil {
			c.try(mode.name, func() bool { stamp = l.TryOptimisticRead(); return stamp.IsOptimistic() })
		} else {
			c.acquire(mode.name, 0, func() { stamp = mode.wait() }, func() (ok bool) { stamp, ok = mode.try(); return ok },
				func(d time.Duration) (err error) { stamp, err = mode.timed(d); return err })
		}
		if stamp == (locks.Stamp{}) {
			return
		}
		for _, i := range []int{c.IntN(3), c.IntN(3), 2} {
			to := modes[i]
			if to.name != mode.name && c.try(mode.name+" to "+to.name, func() (ok bool) { stamp, ok = to.convert(stamp); return ok }) {
				mode = to
			}
		}
		c.try("validate", func() bool { return l.Validate(stamp) })
	}
}

func TestStampedLockHistoriesAreLinearizable(t *testing.T) {
	var outcomes []outcome
	for _, name := range []string{"write", "read", "optimistic", "read to write", "optimistic to write", "optimistic to read", "validate"} {
		outcomes = append(outcomes, outcome{name, true}, outcome{name, false})
	}
	checkHistories(t, stampedState{}, func(uint64) func(client, int) { return useStampedLock(new(locks.StampedLock)) }, outcomes...)
}

type phaserState struct{ phase, parties, arrived int }

// Every call but terminate returns the phase, as its amount.
func (s *phaserState) allows(op call, _ int) bool {
	if op.name == "terminate" {
		s.phase |= math.MinInt32
		return true
	}
	allowed := op.amount == s.phase
	switch {
	case s.phase < 0 || op.name == "phase":
		return allowed
	case op.name == "register":
		s.parties++
	case op.name == "arrive":
		s.arrived++
	case op.name == "deregister":
		s.parties--
	}
	if s.arrived == s.parties {
		s.phase, s.arrived = s.phase+1, 0
	}
	return allowed
}

// usePhaser has every client be a party throughout, and now and then bring a guest. With a hook,
// nobody terminates: that could come between the last arrival and the advance.
func usePhaser(t *testing.T, withHook bool) func(client, int) {
	p := locks.NewPhaser(4, nil)
	if withHook {
		p = locks.NewPhaser(4, func(int, int) bool { runtime.Gosched(); return false })
	}
	return func(c client, index int) {
		if !withHook && index > 20 && c.IntN(4) == 0 {
			c.try("terminate", func() bool { p.ForceTermination(); return true })
		}
		phase := c.observe("arrive", p.Arrive)
		if c.IntN(3) == 0 { // the advance may be under way
			c.observe("register", func() int { return p.Register(1) })
			c.observe("deregister", p.ArriveAndDeregister)
		}
		c.do(call{name: "phase"}, func(op *call) bool {
			var err error
			op.amount, err = p.AwaitAdvanceTimeout(phase, c.brief())
			return err == nil
		})
		next := c.observe("phase", func() int { return p.AwaitAdvance(phase) })
		assert.True(t, next < 0 || next == phase+1, "phase %d after %d", next, phase)
	}
}

func TestPhaserHistoriesAreLinearizable(t *testing.T) {
	checkHistories(t, phaserState{parties: 4}, func(seed uint64) func(client, int) { return usePhaser(t, seed%2 == 0) },
		outcome{"phase", true}, outcome{"phase", false}, outcome{"terminate", true})
}

const barrierParties = 3

// A wait at a barrier takes effect twice, and so is recorded as two calls: "arrive", with the index
// that it got, and then one of "pass", "find broken" and "give up".
type barrierState struct {
	arrived int
	broken  bool
	due     [4]string // how each client's wait can end now, or "" if it is in none
}

func (s *barrierState) allows(op call, client int) bool {
	switch op.name {
	case "arrive":
		allowed := s.due[client] == "" && (!op.ok || op.amount == barrierParties-1-s.arrived)
		if s.broken {
			s.due[client] = "find broken"
			return allowed
		}
		s.due[client] = "give up"
		if s.arrived++; s.arrived == barrierParties {
			s.endRound("pass")
		}
		return allowed
	case "try":
		isLast := s.arrived == barrierParties-1
		if isLast {
			s.endRound("pass")
		}
		return op.ok == isLast
	case "is broken":
		return op.ok == s.broken
	case "reset":
		s.broken = false
		s.endRound("find broken")
		return true
	}
	allowed := s.due[client] == op.name
	s.due[client] = ""
	if op.name == "give up" {
		s.broken = true
		s.endRound("find broken")
	}
	return allowed
}

func (s *barrierState) endRound(how string) {
	s.arrived = 0
	for client, due := range s.due {
		if due == "give up" {
			s.due[client] = how
		}
	}
}

func useBarrier(b *locks.CyclicBarrier) func(client, int) {
	return func(c client, _ int) {
		if c.IntN(3) == 0 {
			c.try("try", b.TryAwait)
		}
		c.do(call{name: "arrive"}, func(arrival *call) bool {
			var err error
			c.do(call{name: "pass"}, func(end *call) bool {
				if arrival.amount, err = b.AwaitTimeout(10 * c.brief()); errors.Is(err, locks.ErrBroken) {
					end.name = "find broken"
				} else if err != nil {
					end.name = "give up"
				}
				return true
			})
			return err == nil
		})
		if c.try("is broken", b.IsBroken) || c.IntN(10) == 0 {
			c.try("reset", func() bool { b.Reset(); return true })
		}
	}
}

func TestBarrierHistoriesAreLinearizable(t *testing.T) {
	checkHistories(t, barrierState{}, func(seed uint64) func(client, int) {
		return useBarrier(locks.NewCyclicBarrier(barrierParties, []func(){nil, runtime.Gosched}[seed%2]))
	}, outcome{"pass", true}, outcome{"find broken", true}, outcome{"give up", true}, outcome{"try", true})
}

func TestFamilySpecificationsRefuseWrongHistories(t *testing.T) {
	// lastIsWrong gives the calls to the clients, one after another.
	lastIsWrong := func(why string, check func([]porcupine.Operation) bool, clients []int, calls ...call) {
		var operations []porcupine.Operation
		for i, c := range calls {
			operations = append(operations, porcupine.Operation{ClientId: clients[i], Input: c, Call: int64(2 * i), Return: int64(2*i + 1)})
			assert.Equal(t, i < len(calls)-1, check(operations), "%s: call %d", why, i)
		}
	}
	did := func(name string, amount int) call { return call{name: name, amount: amount, ok: true} }
	stamped := func(h []porcupine.Operation) bool { return isLinearizable(stampedState{}, h) }
	phaser := func(h []porcupine.Operation) bool { return isLinearizable(phaserState{parties: 2}, h) }
	barrier := func(h []porcupine.Operation) bool { return isLinearizable(barrierState{}, h) }

	lastIsWrong("valid after a writer", stamped, []int{0, 1, 1, 0}, did("optimistic", 0), did("write", 0), did("write to optimistic", 0), did("validate", 0))
	lastIsWrong("an upgrade beside a reader", stamped, []int{0, 1, 0}, did("read", 0), did("read", 0), did("read to write", 0))
	lastIsWrong("an early advance", phaser, []int{0, 0}, did("arrive", 0), did("phase", 1))
	lastIsWrong("no advance", phaser, []int{0, 1, 0}, did("arrive", 0), did("deregister", 0), did("phase", 0))
	lastIsWrong("passing alone", barrier, []int{0, 0}, did("arrive", 2), did("pass", 0))
	lastIsWrong("giving up after the trip", barrier, []int{0, 1, 2, 0}, call{name: "arrive"}, did("arrive", 1), did("try", 0), did("give up", 0))
}
