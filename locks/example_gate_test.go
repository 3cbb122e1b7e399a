package locks_test

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/locks"
)

// A Gate lets everyone through while it is open. Unlike a latch, it can be closed again.
type Gate struct{ sync *locks.Synchronizer }

func NewGate() Gate {
	return Gate{locks.NewSynchronizer(locks.Hooks{
		TryAcquireShared: func(open *atomic.Int64, _ int, _ bool) bool { return open.Load() == 1 },
		TryReleaseShared: func(open *atomic.Int64, _ int) bool { return open.Swap(1) == 0 },
	})}
}

func (g Gate) Open()                             { g.sync.ReleaseShared(1) }
func (g Gate) Close()                            { g.sync.State().Store(0) }
func (g Gate) Pass(ctx context.Context) error    { return g.sync.AcquireSharedContext(ctx, 1) }
func (g Gate) PassTimeout(d time.Duration) error { return g.sync.AcquireSharedTimeout(1, d) }

// A whole new synchronizer, in shared mode.
func ExampleSynchronizer_gate() {
	gate := NewGate()
	go gate.Open()
	fmt.Println(gate.Pass(context.Background()))
	gate.Close()
	fmt.Println(gate.PassTimeout(time.Millisecond))
	// Output:
	// <nil>
	// locks: timed out
}
