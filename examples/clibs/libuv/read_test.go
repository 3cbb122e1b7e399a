package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest/manual"
)

func forEachReader(t *testing.T, test func(*testing.T, reader)) {
	for name, read := range map[string]reader{"wake": loop.read, "callback": loop.readByCallback} {
		t.Run(name, func(t *testing.T) {
			test(t, read)
			testkit.WaitFor("every request to be freed", func() bool { return requestsAlive() == 0 })
		})
	}
}

// largeFile takes 5,000 goroutines, and ends in part of a block.
func largeFile(t *testing.T) (path string, data []byte) {
	path, data = filepath.Join(t.TempDir(), "data"), make([]byte, 5000*blockSize-100)
	_, err := rand.NewChaCha8([32]byte{}).Read(data)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path, data
}

func TestTheProgramPrintsTheFilesHash(t *testing.T) {
	data, err := os.ReadFile(filepath.Join(testkit.Root(), "README.md"))
	require.NoError(t, err)
	got, err := manual.Shell(t, testkit.Root(), `go -C examples/clibs run ./libuv "$PWD/README.md"`).Output()
	require.NoError(t, err)
	assert.Equal(t, fmt.Sprintf("%x\n", sha256.Sum256(data)), string(got))
}

func TestThousandsOfGoroutinesReadOrGiveUp(t *testing.T) {
	path, want := largeFile(t)
	forEachReader(t, func(t *testing.T, read reader) {
		got, err := readFile(t.Context(), read, path)
		require.NoError(t, err)
		assert.Equal(t, sha256.Sum256(want), sha256.Sum256(got))

		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		_, err = readFile(ctx, read, path)
		assert.ErrorIs(t, err, context.Canceled)
	})
}

// A read of a pipe ends only when the test writes. Under -asan, an early free is reported then.
func TestACanceledReadKeepsItsBufferUntilLibuvHasFinished(t *testing.T) {
	forEachReader(t, func(t *testing.T, read reader) {
		in, out, err := os.Pipe()
		require.NoError(t, err)
		l, err := startLoop()
		require.NoError(t, err)
		defer func() { l.stop(); assert.NoError(t, in.Close()) }()

		ctx, cancel := context.WithCancel(t.Context())
		p, errs := make([]byte, 4), make(chan error)
		go func() {
			_, err := read(l, ctx, in, p, -1)
			errs <- err
		}()
		testkit.WaitFor("the request", func() bool { return requestsAlive() == 1 })
		cancel()
		assert.ErrorIs(t, testkit.Receive("the read", errs), context.Canceled)
		assert.Equal(t, 1, requestsAlive())

		_, err = out.WriteString("late")
		require.NoError(t, err)
		testkit.WaitFor("the request to be freed", func() bool { return requestsAlive() == 0 })
		assert.Equal(t, make([]byte, 4), p)

		require.NoError(t, out.Close())
		_, err = read(l, t.Context(), in, p, -1)
		assert.ErrorIs(t, err, io.EOF)
		_, err = read(l, t.Context(), in, p, 0)
		assert.ErrorIs(t, err, syscall.ESPIPE)
	})
}
