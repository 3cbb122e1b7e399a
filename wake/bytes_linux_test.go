package wake_test

import (
	"context"
	"math/bits"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

// plainMalloc keeps AddressSanitizer from holding freed blocks back, and from ending the program when
// memory runs out.
const plainMalloc = "ASAN_OPTIONS=quarantine_size_mb=0:thread_local_quarantine_size_kb=0:allocator_may_return_null=1:detect_leaks=0"

func TestBytesThatNobodyTakesLeaveNoMemory(t *testing.T) {
	count, size := 1_000_000, uint(256)
	if testing.Short() || wake.RaceEnabled {
		count, size = 10_000, 16<<10
	}
	give := func(c *wake.Completion) bool { return producer.CompleteBytes(c.Token(), 0, size).Make() }
	for fate, run := range map[string]func(*wake.Completion) bool{
		"never waited for": give,
		"after a cancellation": func(c *wake.Completion) bool {
			ctx, end := testkit.LyingContext() // which gets the wait as far as its sleep
			end()
			_, err := c.Wait(ctx)
			return err == context.Canceled && give(c) //nolint:errorlint // it is never wrapped
		},
		"after another result": func(c *wake.Completion) bool { return producer.Complete(c.Token(), 0).Make() && !give(c) },
	} {
		t.Run(fate, func(t *testing.T) {
			inChild(t, func() {
				_, before := testkit.ProcessBytes(t)
				for range count {
					if !run(newCompletion(t)) {
						t.Fatal("the wrong call won")
					}
				}
				_, after := testkit.ProcessBytes(t)
				assert.Less(t, after, before+int64(count)*int64(size)/4)
			}, plainMalloc)
		})
	}
}

// After a busy moment there are free slots in plenty, so no search for one collects.
func TestBytesThatNobodyTakesDoNotWaitForTheTableToFill(t *testing.T) {
	inChild(t, func() {
		var completions []*wake.Completion
		for range 5000 {
			completions = append(completions, newCompletion(t))
		}
		for _, c := range completions {
			c.Complete(0)
		}
		unwatched := newCompletion(t)
		require.True(t, producer.CompleteBytes(unwatched.Token(), 0, 1).Make())
		for range 1000 {
			newCompletion(t)
		}
		assert.False(t, unwatched.Stored())
	}, "GOGC=off")
}

func zeros(t *testing.T, size int) []byte {
	data, err := unix.Mmap(-1, 0, size, unix.PROT_READ, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	require.NoError(t, err)
	return data
}

func TestNoMemoryForTheCopyIsAnError(t *testing.T) {
	if os.Getenv("PARKER_TEST_EXEC") != "" {
		t.Skip("qemu ignores limits on memory")
	}
	inChild(t, func() {
		const size = 512 << 20
		data := zeros(t, size)
		requireBytesLost(t, "no memory", func(token uint64) bool {
			var limit unix.Rlimit
			require.NoError(t, unix.Getrlimit(unix.RLIMIT_AS, &limit))
			mapped, _ := testkit.ProcessBytes(t)
			require.NoError(t, unix.Setrlimit(unix.RLIMIT_AS, &unix.Rlimit{Cur: uint64(mapped) + size*3/4, Max: limit.Max}))
			defer func() { require.NoError(t, unix.Setrlimit(unix.RLIMIT_AS, &limit)) }()
			return producer.CompleteFrom(token, 6, &data[0], size).KeepsErrno()
		})
	}, plainMalloc)
}

func TestTheMostBytes(t *testing.T) {
	if testing.Short() || wake.RaceEnabled || bits.UintSize == 32 {
		t.Skip("takes two gigabytes")
	}
	inChild(t, func() {
		c := newCompletion(t)
		require.True(t, producer.CompleteFrom(c.Token(), 0, &zeros(t, wake.MaxBytes)[0], wake.MaxBytes).Make())
		assert.Equal(t, wake.MaxBytes, len(c.Bytes())) //nolint:testifylint // Len would print them
	})
}
