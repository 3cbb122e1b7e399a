package spin_test

import (
	"runtime"
	"sync"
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

func succeed() bool { return true }

func TestSpinningFollowsGOMAXPROCS(t *testing.T) {
	for _, procs := range []int{2, 1, 4, 1} {
		assert.Equal(t, useProcs(t, procs), spin.Outwait(false, 0, succeed), procs)
	}
}

func TestSpinEndsAndDoesNotOutlastALimit(t *testing.T) {
	parallel := useProcs(t, 2)
	for _, bound := range []bool{false, true} {
		assert.False(t, spin.Outwait(bound, 0, func() bool { return false }))
		assert.False(t, spin.Outwait(bound, time.Microsecond, succeed))
		assert.Equal(t, parallel, spin.Outwait(bound, time.Second, succeed))
	}
}

// The first holder keeps the Mutex until the others have given up yielding.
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
