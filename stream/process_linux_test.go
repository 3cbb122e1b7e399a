package stream_test

import (
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/stream/internal/caller"
)

// needsOwnMemory skips a test that looks at the process's pages, where a sanitizer or an emulator has its own.
func needsOwnMemory(t *testing.T) {
	testkit.NeedsExactAllocations(t)
	if os.Getenv("PARKER_TEST_EXEC") != "" {
		t.Skip("the emulator's pages count as the process's")
	}
}

func TestMemoryIsFlatOverManyStreams(t *testing.T) {
	needsOwnMemory(t)
	testkit.InChild(t, func() {
		churn := func(pairs int) (resident int64) {
			for range pairs {
				p, err := stream.NewPort(4096)
				require.NoError(t, err)
				f, err := stream.NewFeed(4096)
				require.NoError(t, err)
				require.Zero(t, post(p, "never received"))
				require.NoError(t, write(forever, f, "never read").err)
				p.Close()
				f.Close()
			}
			_, resident = testkit.ProcessBytes(t)
			return resident
		}
		before := churn(5000)
		assert.Less(t, churn(50_000)-before, int64(4<<20))
	})
}

func TestRefusedMemoryIsAnError(t *testing.T) {
	needsOwnMemory(t)
	testkit.InChild(t, func() {
		mapped, _ := testkit.ProcessBytes(t)
		limit := uint64(mapped) + stream.MaxCapacity*3/4
		require.NoError(t, unix.Setrlimit(unix.RLIMIT_AS, &unix.Rlimit{Cur: limit, Max: limit}))
		_, err := stream.NewPort(stream.MaxCapacity)
		assert.ErrorContains(t, err, "refused the memory")
		assert.Zero(t, stream.Live())
	})
}

func TestPostsTakeNoPageFaultsInTheBuffer(t *testing.T) {
	needsOwnMemory(t)
	const size, count = 4000, 10_000
	message := make([]byte, size)
	caller.Post(newPort(t, size).Token(), message).PageFaults(1) // maps the code and the message
	// The system may still move a page now and then. Untouched ones would fault 20 times, even if huge.
	assert.Less(t, caller.Post(newPort(t, size*count).Token(), message).PageFaults(count), 10)
}

func TestTheChildOfAForkIsRefused(t *testing.T) {
	testkit.InChild(t, func() {
		p, f := newPort(t, 8), newFeed(t, 8, "a")
		for _, call := range []caller.Call{caller.Post(p.Token(), nil), caller.Read(f.Token(), make([]byte, 1), 1, 1), caller.ClosePort(p.Token())} {
			assert.Equal(t, caller.Closed, call.AfterFork())
			assert.GreaterOrEqual(t, call.Make(), 0)
		}
	})
}

func TestWaitsOnIdleStreamsGoQuiet(t *testing.T) {
	needsOwnMemory(t)
	testkit.InChild(t, func() {
		blockReceive(forever, newPort(t, 8))
		f := newFeed(t, 1, "a")
		blockDrain(forever, f)
		blockWrite(forever, f, "b")
		spent := func() (time.Duration, int64) {
			var usage unix.Rusage
			require.NoError(t, unix.Getrusage(unix.RUSAGE_SELF, &usage))
			return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()), int64(usage.Nvcsw) //nolint:unconvert // 32 bits on some systems
		}
		testkit.WaitFor("a tenth of a second with next to no work", func() bool {
			cpu, sleeps := spent()
			time.Sleep(100 * time.Millisecond)
			laterCPU, laterSleeps := spent()
			return laterCPU-cpu < 2*time.Millisecond && laterSleeps-sleeps < 20
		})
	})
}
