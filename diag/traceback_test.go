package diag

import (
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

// crowd leaves count goroutines in one wait until the test ends.
func crowd(t *testing.T, count int) {
	var waiters sync.WaitGroup
	latch := locks.NewCountDownLatch(1)
	for range count {
		waiters.Go(latch.Await)
	}
	t.Cleanup(func() { latch.CountDown(); waiters.Wait() })
	testkit.WaitFor("the crowd", func() bool {
		groups := Snapshot().Goroutines
		return len(groups) == 1 && groups[0].Count == count
	})
}

func TestStacksPastTheLimitAreLeftOutWhole(t *testing.T) {
	crowd(t, 100)
	for limit := 20_000; limit < 22_000; limit += 97 {
		c := newCensus()
		require.True(t, eachGoroutine(limit, c.add))
		groups := c.groups()
		require.Len(t, groups, 1, "half a stack would be a group of its own")
		require.Less(t, groups[0].Count, 100)
	}
	assert.False(t, Snapshot().Truncated)
	var out strings.Builder
	require.NoError(t, (&Dump{Truncated: true}).WriteText(&out))
	assert.Contains(t, out.String(), "did not all fit")
}

func TestDumpKeepsNoTextInMemory(t *testing.T) {
	testkit.InChild(t, func() {
		const count = 400
		crowd(t, count)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		Snapshot()
		runtime.ReadMemStats(&after)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(200*count), "a stack's text is over 1,000 bytes")

		if runtime.GOOS == "linux" {
			mapped := mappedBytes(t)
			for range 8 {
				Snapshot()
			}
			assert.Less(t, mappedBytes(t)-mapped, 4*maxTraceback, "the buffers are given back")
		}
	})
}

func mappedBytes(t *testing.T) int {
	status, err := os.ReadFile("/proc/self/status")
	require.NoError(t, err)
	kilobytes, err := strconv.Atoi(string(regexp.MustCompile(`VmSize:\s*(\d+)`).FindSubmatch(status)[1]))
	require.NoError(t, err)
	return kilobytes << 10
}

func TestAddressIsShownOnlyWhenCertain(t *testing.T) {
	const sleep = "/internal/waiter.(*Waiter).sleep(0x1, {0x2, 0xb10c}, 0x3) "
	for calls, want := range map[string]uint64{
		"/locks.(*Mutex).Lock(0xabc)":                                             0xabc,
		"/locks.(*Mutex).Lock(0xabc?)":                                            0,
		"/locks.(*Mutex).lockSlow(0xabc) /locks.(*Mutex).Lock(...)":               0xabc,
		"/locks.(*gate).await(0xabc) /locks.(*Mutex).Lock(...)":                   0,
		"/locks.(*Mutex).Lock.func1(0xabc) /locks.(*Mutex).Lock(...)":             0,
		"/locks.(*Future[...]).Get(0xd1c7)":                                       0,
		sleep + "/locks.(*Future[...]).Get(0xd1c7)":                               0xb10c,
		sleep + "/locks.(*Synchronizer).Acquire(...)":                             0,
		sleep + "/locks.(*Mutex).Lock(0xabc) /executor.(*Executor).Do(...)":       0,
		strings.Replace(sleep, "0xb10c", "0xb10c?", 1) + "/locks.(*Once).Do(...)": 0,
	} {
		entry := "goroutine 7 [select, 12 minutes, locked to thread]:\n"
		for _, call := range regexp.MustCompile(`/\S+\([^*()]*\)`).FindAllString(calls, -1) {
			entry += module + call + "\n\tC:/my src/a.go:31 +0x1d\n"
		}
		var g goroutine
		require.True(t, g.parse([]byte(entry)))
		assert.Equal(t, []any{uint64(7), 12, "C:/my src/a.go", 31}, []any{g.id, g.minutes, g.calls[0].frame().File, g.calls[0].frame().Line})
		wait, found := findWait(&g)
		assert.True(t, found, calls)
		assert.Equal(t, want, wait.address, calls)

		g.status = []byte("runnable")
		_, found = findWait(&g)
		assert.False(t, found, "one that runs does not wait")
	}
}
