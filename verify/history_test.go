package verify

import (
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/locks"
)

// A call is one operation and its result. A wait that timed out is a call with ok false that need
// not have been refused: the queue may have held it up. A try that failed must have been.
type call struct {
	name        string
	amount      int
	ok, mayFail bool
	excused     bool // see excuseTries
}

type client struct {
	*rand.Rand
	id      int
	history *history
}

type history struct {
	clock      atomic.Int64
	mu         sync.Mutex
	operations []porcupine.Operation
}

// do records an operation, which may fill in the amount.
func (c client) do(op call, run func(*call) bool) bool {
	start := c.history.clock.Add(1)
	op.ok = run(&op)
	end := c.history.clock.Add(1)
	c.history.mu.Lock()
	c.history.operations = append(c.history.operations, porcupine.Operation{ClientId: c.id, Input: op, Call: start, Return: end})
	c.history.mu.Unlock()
	if c.IntN(2) == 0 {
		runtime.Gosched()
	}
	return op.ok
}

func (c client) brief() time.Duration { return time.Duration(c.IntN(30_000)) }

// acquire takes something in a random form.
func (c client) acquire(name string, amount int, wait func(), try func() bool, timed func(time.Duration) error) bool {
	form := c.IntN(3)
	return c.do(call{name: name, amount: amount, mayFail: form == 2}, func(*call) bool {
		switch form {
		case 0:
			wait()
			return true
		case 1:
			return try()
		}
		return timed(c.brief()) == nil
	})
}

func (c client) release(amount int, release func()) {
	c.do(call{name: "release", amount: amount}, func(*call) bool { release(); return true })
}

// counted is a count of permits. A lock has one; a writer takes all, and a reader one.
func counted(permits int) porcupine.Model {
	return porcupine.Model{
		Init: func() any { return permits },
		Step: func(state, input, _ any) (bool, any) {
			left, op := state.(int), input.(call)
			switch {
			case op.name == "release":
				return true, left + op.amount
			case op.ok:
				return left >= op.amount, left - op.amount
			}
			return op.mayFail || op.excused || left < op.amount, left
		},
	}
}

// fifo is a queue of items, each a letter.
func fifo(capacity int) porcupine.Model {
	return porcupine.Model{
		Init: func() any { return "" },
		Step: func(state, input, _ any) (bool, any) {
			items, op := state.(string), input.(call)
			switch {
			case op.name == "put" && op.ok:
				return len(items) < capacity, items + string(rune(op.amount))
			case op.name == "put":
				return op.mayFail || len(items) == capacity, items
			case op.ok:
				return items != "" && int(items[0]) == op.amount, items[min(1, len(items)):]
			}
			return op.mayFail || items == "", items
		},
	}
}

// record has four clients take steps at once: two Exact and two Adaptive, or two plain if they may.
func record(t *testing.T, seed uint64, plainToo bool, step func(c client, index int)) []porcupine.Operation {
	h := new(history)
	var ready sync.WaitGroup
	ready.Add(4)
	var actors []*actor.Actor
	for id := range 4 {
		var a *actor.Actor
		if plainToo && id >= 2 {
			a = actor.Plain(t)
		} else {
			a = actor.Bound(t, parker.WithMode(actor.Modes[id%2]))
		}
		actors = append(actors, a)
		a.Go(func() {
			c := client{rand.New(rand.NewPCG(seed, uint64(id))), id, h}
			ready.Done()
			ready.Wait()
			for index := range 25 {
				step(c, index)
			}
		})
	}
	for _, a := range actors {
		a.Exit()
	}
	return h.operations
}

type lock interface {
	sync.Locker
	TryLock() bool
	LockTimeout(time.Duration) error
}

func useLock(l lock, amount int) func(client, int) {
	return func(c client, _ int) {
		if c.acquire("lock", amount, l.Lock, l.TryLock, l.LockTimeout) {
			c.release(amount, l.Unlock)
		}
	}
}

type rwLock interface {
	lock
	RLock()
	TryRLock() bool
	RLockTimeout(time.Duration) error
	RUnlock()
}

// excuseTries is for Mutex and RWMutex, which may refuse a try for the sake of a waiter: a writer, or one that
// is starving. That one may be about to time out, and so never hold the lock.
func excuseTries(operations []porcupine.Operation) {
	for i, try := range operations {
		refused := try.Input.(call)
		for j, other := range operations {
			waiter := other.Input.(call)
			if !refused.ok && i != j && other.Call < try.Return && try.Call < other.Return &&
				(waiter.mayFail && !waiter.ok || refused.name == "read" && waiter.name == "lock") {
				refused.excused = true
			}
		}
		operations[i].Input = refused
	}
}

func useRWLock(l rwLock) func(client, int) {
	return func(c client, index int) {
		if c.IntN(3) == 0 {
			useLock(l, 4)(c, index)
		} else if c.acquire("read", 1, l.RLock, l.TryRLock, l.RLockTimeout) {
			c.release(1, l.RUnlock)
		}
	}
}

func useSemaphore(s *locks.Semaphore) func(client, int) {
	return func(c client, _ int) {
		n := 1 + c.IntN(3)
		if c.acquire("acquire", n, func() { s.Acquire(n) }, func() bool { return s.TryAcquire(n) },
			func(d time.Duration) error { return s.AcquireTimeout(n, d) }) {
			c.release(n, func() { s.Release(n) })
		}
	}
}

type queue interface {
	TryPut(int) bool
	PutTimeout(int, time.Duration) error
	TryTake() (int, bool)
	TakeTimeout(time.Duration) (int, error)
}

func useQueue(q queue) func(client, int) {
	return func(c client, index int) {
		item, timed := 1+c.id*25+index, c.IntN(2) == 0
		if c.IntN(2) == 0 {
			c.do(call{name: "put", amount: item, mayFail: timed}, func(*call) bool {
				return timed && q.PutTimeout(item, 10*c.brief()) == nil || !timed && q.TryPut(item)
			})
			return
		}
		c.do(call{name: "take", mayFail: timed}, func(op *call) (ok bool) {
			if !timed {
				op.amount, ok = q.TryTake()
				return ok
			}
			var err error
			op.amount, err = q.TakeTimeout(10 * c.brief())
			return err == nil
		})
	}
}

func TestHistoriesAreLinearizable(t *testing.T) {
	for seed := range uint64(8) {
		f := locks.Fairness(seed % 2)
		for name, c := range map[string]struct {
			model    porcupine.Model
			plainToo bool
			step     func(client, int)
		}{
			"Mutex":           {counted(1), true, useLock(locks.NewMutex(f), 1)},
			"RWMutex":         {counted(4), true, useRWLock(locks.NewRWMutex(f))},
			"ReentrantLock":   {counted(1), false, useLock(locks.NewReentrantLock(f), 1)},
			"ReentrantRWLock": {counted(4), false, useRWLock(locks.NewReentrantRWLock(f))},
			"Semaphore":       {counted(3), true, useSemaphore(locks.NewSemaphore(3, f))},
			"BlockingQueue":   {fifo(2), true, useQueue(locks.NewBlockingQueue[int](2, f))},
		} {
			operations := record(t, seed, c.plainToo, c.step)
			if strings.HasSuffix(name, "Mutex") {
				excuseTries(operations)
			}
			require.True(t, porcupine.CheckOperations(c.model, operations), "%s, %v, seed %d: %v", name, f, seed, operations)
		}
	}
}

// A hand-off is one step of two calls. So each pair must overlap, and becomes one operation on the
// overlap, in a model that lets an item pass once.
func TestSynchronousQueueHistoriesPairUp(t *testing.T) {
	passesOnce := porcupine.Model{
		Init: func() any { return [101]bool{} },
		Step: func(state, input, _ any) (bool, any) {
			passed, item := state.([101]bool), input.(call).amount
			first := !passed[item]
			passed[item] = true
			return first, passed
		},
	}
	for seed, total := uint64(0), 0; seed < 4 || total < 20; seed++ {
		puts, takes := map[int]porcupine.Operation{}, []porcupine.Operation{}
		for _, op := range record(t, seed, true, useQueue(locks.NewSynchronousQueue[int](locks.Fairness(seed%2)))) {
			if c := op.Input.(call); c.ok && c.name == "put" {
				puts[c.amount] = op
			} else if c.ok {
				takes = append(takes, op)
			}
		}
		require.Len(t, takes, len(puts), "seed %d", seed)
		for i, take := range takes {
			put := puts[take.Input.(call).amount]
			takes[i].Call, takes[i].Return = max(put.Call, take.Call), min(put.Return, take.Return)
			require.Less(t, takes[i].Call, takes[i].Return, "seed %d: %v and %v do not overlap", seed, put, take)
		}
		require.True(t, porcupine.CheckOperations(passesOnce, takes), "seed %d", seed)
		total += len(takes)
	}
}

func TestModelsRefuseWrongHistories(t *testing.T) {
	inOrder := func(calls ...call) (operations []porcupine.Operation) {
		for i, c := range calls {
			operations = append(operations, porcupine.Operation{Input: c, Call: int64(2 * i), Return: int64(2*i + 1)})
		}
		return operations
	}
	locked, put := call{name: "lock", amount: 1, ok: true}, func(item int) call { return call{name: "put", amount: item, ok: true} }
	assert.False(t, porcupine.CheckOperations(counted(1), inOrder(locked, locked)), "two holders")
	assert.False(t, porcupine.CheckOperations(counted(1), inOrder(call{name: "lock", amount: 1})), "a try fails on a free lock")
	assert.False(t, porcupine.CheckOperations(fifo(2), inOrder(put(1), put(2), call{name: "take", amount: 2, ok: true})), "out of order")
	assert.False(t, porcupine.CheckOperations(fifo(1), inOrder(put(1), put(2))), "over capacity")
}
