package diag

import (
	"errors"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/freeze"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

// crowd leaves count goroutines in one wait, below depth more calls, until the test ends.
func crowd(t *testing.T, count, depth int) {
	var waiters sync.WaitGroup
	latch := locks.NewCountDownLatch(1)
	var descend func(int)
	descend = func(depth int) {
		if depth == 0 {
			latch.Await()
		} else {
			descend(depth - 1)
		}
	}
	for range count {
		waiters.Go(func() { descend(depth) })
	}
	t.Cleanup(func() { latch.CountDown(); waiters.Wait() })
	testkit.WaitFor("the crowd", func() bool {
		dump := Snapshot()
		return dump.Truncated || len(dump.Goroutines) == 1 && dump.Goroutines[0].Count == count
	})
}

func TestStacksPastTheLimitAreLeftOutWhole(t *testing.T) {
	crowd(t, 100, 0)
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
		crowd(t, count, 0)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		Snapshot()
		runtime.ReadMemStats(&after)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(200*count), "a stack's text is over 1,000 bytes")
	})
}

func TestBufferGrowsUntilDeepStacksFit(t *testing.T) {
	crowd(t, 100, 80)
	dump := Snapshot()
	require.False(t, dump.Truncated)
	assert.Equal(t, 100, dump.Goroutines[0].Count)
}

// Under mlockall the whole buffer is resident, so its size is what a dump costs.
func TestBufferFollowsTheSizeOfTheDump(t *testing.T) {
	for _, count := range []int{3, 300} {
		t.Run(strconv.Itoa(count), func(t *testing.T) {
			crowd(t, count, 30)
			buffer, length := traceback(maxTraceback, mapBuffer)
			defer free(buffer)
			assert.Less(t, length, len(buffer))
			assert.LessOrEqual(t, len(buffer), max(4*length, 128<<10))
		})
	}
}

func TestDumpThatIsShortOfMemoryTakesWhatThereIs(t *testing.T) {
	crowd(t, 100, 80)
	for _, room := range []int{0, 100 << 10, 500 << 10} {
		buffer, length := traceback(maxTraceback, func(size int) ([]byte, error) {
			if size > room {
				return nil, errors.New("no memory")
			}
			return mapBuffer(size)
		})
		assert.Equal(t, len(buffer), length, "a full buffer is what marks a dump as truncated")
		assert.GreaterOrEqual(t, length, room/2)
		free(buffer)
	}
}

func TestDumpBoundsTheFreezeThatItMaySetOff(t *testing.T) {
	testkit.InChild(t, func() {
		before := freeze.Renewals.Load()
		Snapshot()
		assert.Greater(t, freeze.Renewals.Load(), before)
	})
}

func TestHeadersOfBothReleases(t *testing.T) {
	for notes, minutes := range map[string]int{
		`[select]`: 0, `[select, locked to thread]`: 0, `[select, synctest bubble 3]`: 0,
		`[select, 2 minutes]`: 2, `[select, 2 minutes, locked to thread, synctest bubble 3]`: 2,
		`[select labels:{"job": "import, 500 rows]"}]`: 0, `[select, 2 minutes labels:{"a": "b"}]`: 2,
		`[select] {job: "import, 500 rows"}`: 0, `[select] {a: b, 500: "c labels:[d]"}`: 0, `[select, 2 minutes] {a: b}`: 2,
	} {
		var g goroutine
		require.True(t, g.parse([]byte("goroutine 7 "+notes+":\nmain.f()\n\t/a.go:1 +0x1d")))
		assert.Equal(t, []any{uint64(7), "select", minutes}, []any{g.id, string(g.status), g.minutes}, notes)
	}
}

func TestOnlyAGoroutinesOwnGoFramesAreTaken(t *testing.T) {
	const own = "main.f({0x1, 0x2})\n\t/my src (old)/a.go:1 +0x1d\n"
	const ancestor = "[originating from goroutine 1]:\nmain.g(...)\n\t/a.go:2 +0x1d\n...additional frames elided...\n"
	const creator = "created by main.(*T).g in goroutine 1\n\t/a.go:2 +0x1d\n"
	for _, body := range []string{
		own + creator, own + creator + ancestor, own + ancestor + creator,
		"non-Go function at pc=0x1\n" + own, "non-Go function\n\tpc=0x1\n" + own,
		"poll(int)\n\tpc=0x1\n" + own + "loop::run(void*)\n\t/loop.cc:9 pc=0x2\n",
	} {
		var g goroutine
		require.True(t, g.parse([]byte("goroutine 7 [select]:\n"+body)))
		require.Len(t, g.calls, 1, body)
		assert.Equal(t, Frame{"main.f", "/my src (old)/a.go", 1}, g.calls[0].frame())
	}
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
