//go:build unix

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
)

// nameServer has this process and its children use a server that nobody else does.
func nameServer(t *testing.T) {
	t.Setenv("JACK_DEFAULT_SERVER", fmt.Sprintf("parker-%d-%x", os.Getpid(), rand.Uint32()))
}

// startServer starts a server that waits for its clients, however busy the machine is.
func startServer(t *testing.T) {
	nameServer(t)
	var output strings.Builder
	server := testkit.Command(t, "jackd", "--no-realtime", "--sync", "--timeout", "60000", "-d", "dummy", "--rate", "48000", "--period", "256")
	server.Stdout, server.Stderr = &output, &output
	server.Cancel = func() error { return server.Process.Signal(syscall.SIGTERM) } // so that it frees its shared memory
	server.WaitDelay = testkit.Patience
	require.NoError(t, server.Start(), "jackd is in Debian's package jackd2")
	t.Cleanup(func() {
		if err := server.Wait(); t.Failed() {
			t.Logf("jackd: %v\n%s", err, &output)
		}
	})
	testkit.Output(t, testkit.Command(t, "jack_wait", "--wait", "--timeout", "60"))
}

func TestEverySampleComesBackWhileTheCollectorRuns(t *testing.T) {
	startServer(t)
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	go func() {
		for ctx.Err() == nil {
			runtime.GC()
		}
	}()
	noise, random := make([]float32, 48_001), rand.New(rand.NewPCG(1, 2))
	for i := range noise {
		noise[i] = 1 - random.Float32()
	}
	heard, err := playAndRecord(ctx, noise)
	require.NoError(t, err)
	require.Equal(t, len(noise), len(heard))
	for i := range noise {
		require.Equal(t, noise[i], heard[i], "sample %d", i)
	}
}

func TestTheProgramHearsWhatItPlays(t *testing.T) {
	startServer(t)
	assert.Contains(t, testkit.Output(t, testkit.Command(t, "go", "run", ".")), "recorded 24000 samples; the same as were played: true\n")
}

func TestWithoutAServer(t *testing.T) {
	nameServer(t)
	_, err := playAndRecord(t.Context(), []float32{1})
	assert.ErrorContains(t, err, "jackd -d dummy")
}
