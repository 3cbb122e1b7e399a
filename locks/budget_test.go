//go:build !race && !asan

package locks_test

import (
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

// AllocsPerRun uses one P, so each side has to sleep for the other. The sanitizers make pools forget.
func TestWaitsThatSleepAllocateNothing(t *testing.T) {
	for name, q := range map[string]intQueue{
		"BlockingQueue": locks.NewBlockingQueue[int](1, locks.Fair), "SynchronousQueue": new(locks.SynchronousQueue[int]),
	} {
		ctx := t.Context()
		var taker sync.WaitGroup
		taker.Go(func() {
			for item := 0; item >= 0; {
				item, _ = q.TakeContext(ctx)
			}
		})
		assert.Zero(t, testing.AllocsPerRun(100, func() { q.Put(1); q.Put(2); _ = q.PutTimeout(3, forever) }), name)
		q.Put(-1)
		taker.Wait()
	}

	var m locks.Mutex
	c, stop := m.NewCondition(), false
	m.Lock()
	go func() {
		for m.Lock(); !stop; c.Await() {
			c.Signal()
		}
		m.Unlock()
	}()
	assert.Zero(t, testing.AllocsPerRun(100, func() { c.Signal(); c.Await() }), "Condition")
	stop = true
	c.Signal()
	m.Unlock()
}

func TestFastPathsInline(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the compiler")
	}
	decisions := testkit.Output(t, testkit.Command(t, "go", "build", "-gcflags=-m", "."))
	for _, function := range []string{
		"(*Mutex).Lock", "(*Mutex).Unlock",
		"(*RWMutex).Lock", "(*RWMutex).Unlock", "(*RWMutex).RLock", "(*RWMutex).RUnlock",
		"(*StampedLock).TryOptimisticRead", "(*StampedLock).Validate", "Stamp.hasVersionOf", "stampOf",
	} {
		assert.True(t, strings.Contains(decisions, "can inline "+function+"\n"), function)
	}
}
