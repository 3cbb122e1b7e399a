package diag_test

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// blockIn leaves a asleep in the Context form of a wait.
func blockIn(t *testing.T, a *actor.Actor, wait func(context.Context) error) {
	block(t, a, func() { _ = wait(t.Context()) })
}

func step(who *actor.Actor, awaited any, through string, next *actor.Actor) diag.Wait {
	return diag.Wait{Thread: identity(who), For: object(awaited), Owner: identity(next), Through: through}
}

func cycle(waits ...diag.Wait) []diag.Deadlock { return []diag.Deadlock{{Waits: waits}} }

func TestDeadlockThroughAReadHold(t *testing.T) {
	var table locks.ReentrantRWLock
	var row, elsewhere locks.ReentrantLock
	bystander, reader, writer := named(t, "bystander"), named(t, "reader"), named(t, "writer")
	named(t, "running").Do(elsewhere.Lock)
	bystander.Do(table.RLock)
	reader.Do(func() { table.RLock(); table.RLock() })
	writer.Do(row.Lock)
	blockIn(t, bystander, elsewhere.LockContext)
	blockIn(t, writer, table.LockContext)
	assert.Empty(t, diag.FindDeadlocks(), "no holder waits for the writer")

	blockIn(t, reader, row.LockContext)
	dump := diag.Snapshot()
	assert.Equal(t, cycle(step(reader, &row, "", writer), step(writer, &table, "read hold", reader)), dump.Deadlocks)
	assert.Equal(t, []diag.ReadHold{{Lock: object(&table), Count: 2}}, dump.Threads[1].ReadHolds)
	assert.Equal(t, []diag.Identity{identity(bystander), identity(reader)}, dump.Threads[2].Readers)
	out := text(t, dump)
	assert.Contains(t, out, "   Locked for reading:\n\t- "+object(&table).String()+", 2 holds\n")
	assert.Contains(t, out, "\t- which is held for reading by \"bystander\"")
	assert.Contains(t, out, ",\n  which is held for reading by \"reader\"")
}

func TestDeadlockOfAReaderQueuedBehindAWriter(t *testing.T) {
	for _, fairness := range []locks.Fairness{locks.Barging, locks.Fair} {
		t.Run(fairness.String(), func(t *testing.T) {
			table, row := locks.NewReentrantRWLock(fairness), new(locks.ReentrantLock)
			holder, hasty, writer, late := named(t, "holder"), named(t, "hasty"), named(t, "writer"), named(t, "late")
			holder.Do(table.RLock)
			late.Do(row.Lock)
			block(t, hasty, func() { _ = table.LockTimeout(time.Hour) })
			blockIn(t, late, table.RLockContext)
			blockIn(t, writer, table.LockContext)
			blockIn(t, holder, row.LockContext)
			timed := step(hasty, table, "read hold", holder)
			timed.Timed = true
			found := diag.FindDeadlocks()
			require.Equal(t, cycle(step(holder, row, "", late), step(late, table, "queue", hasty), timed), found,
				"the writer that came later is not in the reader's way")
			assert.Contains(t, found[0].String(), "  to read it, behind the queued writer \"hasty\"")
		})
	}
}

func TestReadHoldsLetGoForAConditionAreNotHeld(t *testing.T) {
	var table locks.ReentrantRWLock
	var row locks.ReentrantLock
	changed, sleeper, reader := table.NewCondition(), named(t, "sleeper"), named(t, "reader")
	sleeper.Do(func() { row.Lock(); table.Lock(); table.RLock() })
	sleeper.Go(changed.Await)
	sleeper.AwaitSleep()
	assert.Empty(t, diag.Snapshot().Threads[0].ReadHolds)

	reader.Do(func() { table.Lock(); changed.Signal(); table.RLock(); table.Unlock() })
	sleeper.AwaitSleep()
	dump := diag.Snapshot()
	assert.Empty(t, dump.Threads[0].ReadHolds)
	assert.Empty(t, dump.Deadlocks, "it does not wait for its own hold")

	block(t, reader, func() { _ = row.LockContext(t.Context()); table.RUnlock() })
	assert.Equal(t, cycle(step(sleeper, &table, "read hold", reader), step(reader, &row, "", sleeper)), diag.FindDeadlocks())
}

func TestFutureThatWaitsForItselfIsACycleOfOne(t *testing.T) {
	var f *locks.Future[int]
	f = locks.NewFuture(func(context.Context) (int, error) { return f.Get() })
	onlooker, runner := named(t, "onlooker"), named(t, "runner")
	block(t, onlooker, func() { _, _ = f.Get() })
	assert.Empty(t, diag.FindDeadlocks(), "nobody runs it yet")
	block(t, runner, f.Run)
	dump := diag.Snapshot()
	assert.Equal(t, cycle(step(runner, f, "task", runner)), dump.Deadlocks)
	assert.Equal(t, new(identity(runner)), dump.Threads[0].Owner)
	assert.Contains(t, text(t, dump), "  which is being run by "+runner.String()+" (Complete or Cancel from elsewhere")
	f.Cancel(false)
	assert.Empty(t, diag.FindDeadlocks())
}

func TestDeadlockThroughAOnceAndAnExecutor(t *testing.T) {
	var once locks.Once
	e, caller := must(executor.New()), named(t, "caller")
	t.Cleanup(e.Close)
	block(t, caller, func() {
		once.Do(func() { _ = e.Do(context.Background(), func() { _ = once.DoContext(t.Context(), func() {}) }) })
	})
	server := &actor.Actor{Thread: e.Thread()}
	server.AwaitSleep()
	caller.AwaitSleep()
	assert.Equal(t, cycle(step(server, &once, "task", caller), step(caller, e, "task", server)), diag.FindDeadlocks())
}

type handedTo struct {
	thread.Held
	id uint64
}

func (h handedTo) Owner() uint64 { return h.id }

func TestThreadThatIsBeingHandedItsLockIsNoCycle(t *testing.T) {
	var l locks.ReentrantLock
	named(t, "owner").Do(l.Lock)
	heir := named(t, "heir")
	blockIn(t, heir, l.LockContext)
	record := (*thread.Record)(heir.Thread)
	record.SetAwaited(handedTo{record.Awaited(), heir.ID()})
	assert.Empty(t, diag.FindDeadlocks())
}

// Threads take the locks in one order, each for reading or writing, and wait for each other's futures only
// with no lock held.
func TestBusyReadersAndFuturesHaveNoDeadlock(t *testing.T) {
	ordered := []*locks.ReentrantRWLock{locks.NewReentrantRWLock(locks.Fair), locks.NewReentrantRWLock(locks.Barging)}
	var lockFrom func(int)
	lockFrom = func(i int) {
		if i == len(ordered) {
			runtime.Gosched() // so that others come upon the held locks, also on one CPU
			return
		}
		l := ordered[i].RLocker()
		if rand.N(3) == 0 {
			l = ordered[i]
		}
		l.Lock()
		defer l.Unlock()
		lockFrom(i + 1)
	}
	var stop atomic.Bool
	var latest atomic.Pointer[locks.Future[int]]
	for range 5 {
		defer actor.Bound(t).Go(func() {
			for !stop.Load() {
				mine := locks.NewFuture(func(context.Context) (int, error) { lockFrom(0); return 0, nil })
				previous := latest.Swap(mine)
				mine.Run()
				if previous != nil {
					must(previous.Get())
				}
			}
		}).Wait()
	}
	defer stop.Store(true)
	behindReaders, behindRunners := 0, 0
	testkit.WaitFor("searches while threads wait for readers and for futures", func() bool {
		for range 20 {
			require.Empty(t, diag.FindDeadlocks())
		}
		for _, th := range diag.Snapshot().Threads {
			behindReaders += len(th.Readers)
			if th.Owner != nil && th.Blocker != nil && th.Blocker.Type == "*locks.Future[int]" {
				behindRunners++
			}
		}
		return behindReaders > 30 && behindRunners > 10
	})
}
