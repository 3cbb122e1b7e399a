package spin_test

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/testkit"
)

// useProcs sets GOMAXPROCS, waits for the package to follow, and reports whether it then polls.
func useProcs(t *testing.T, procs int) bool {
	before := runtime.GOMAXPROCS(procs)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
	parallel := procs > 1 && runtime.NumCPU() > 1
	testkit.WaitFor("Parallel to follow GOMAXPROCS", func() bool { return spin.Parallel() == parallel })
	return parallel
}

func spinsAmong(waits int, b *spin.Backoff, left time.Duration, pays bool) (spins int) {
	for range waits {
		tried := false
		b.Outwait(new(atomic.Int64), false, left, func() bool { tried = true; return pays })
		if tried {
			spins++
		}
	}
	return spins
}

func TestSpinningFollowsGOMAXPROCS(t *testing.T) {
	for _, procs := range []int{2, 1, 4, 1} {
		parallel := useProcs(t, procs)
		assert.Equal(t, parallel, spinsAmong(10, new(spin.Backoff), 0, true) == 10, procs)
	}
}

func TestSpinningStopsWhileItDoesNotPay(t *testing.T) {
	if !useProcs(t, 2) {
		t.Skip("one CPU never spins")
	}
	var b spin.Backoff
	assert.Zero(t, spinsAmong(10, &b, time.Microsecond, true), "a spin would outlast the limit")
	assert.Less(t, spinsAmong(2000, &b, 0, false), 20)
	assert.True(t, b.Outwait(new(atomic.Int64), true, 0, func() bool { return true }), "a bound thread always spins")
	assert.Greater(t, spinsAmong(2000, &b, 0, true), 1700)
}

// The first holder keeps the Mutex until the others have given up spinning and yielding.
func TestMutexExcludesAndOutlastsAStalledHolder(t *testing.T) {
	var m spin.Mutex
	var users sync.WaitGroup
	count := 0
	m.Lock()
	for range 4 {
		users.Go(func() {
			for range 10_000 {
				m.Lock()
				count++
				m.Unlock()
			}
		})
	}
	testkit.WaitFor("one to nap and the rest to sleep", func() bool {
		return testkit.GoroutinesIn("[sleep]:") == 1 && testkit.GoroutinesIn("[sync.Mutex.Lock]:") == 3
	})
	m.Unlock()
	users.Wait()
	assert.Equal(t, 40_000, count)
}
