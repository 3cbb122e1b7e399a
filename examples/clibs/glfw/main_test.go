//go:build linux

package main

import (
	"bufio"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
)

const asProgram = "GLFW_EXAMPLE_MAIN"

// Tests do not run on the main thread, so the program gets a process of its own.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
		return
	}
	m.Run()
}

// startDisplay returns the name of a new X server, which chooses a number that is free.
func startDisplay(t *testing.T) string {
	server := testkit.Command(t, "Xvfb", "-displayfd", "1", "-nolisten", "tcp")
	server.Cancel = func() error { return server.Process.Signal(syscall.SIGTERM) } // so that it removes its socket
	out, err := server.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start(), "Xvfb is in Debian's package xvfb")
	t.Cleanup(func() { _ = server.Wait() })
	number, err := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err)
	return ":" + strings.TrimSpace(number)
}

func TestGoroutinesWidenTheWindow(t *testing.T) {
	// Xlib keeps memory until the process ends.
	out := testkit.Output(t, testkit.Child(t, nil, asProgram+"=1", "DISPLAY="+startDisplay(t), "ASAN_OPTIONS=detect_leaks=0"))
	assert.Equal(t, "1 at a time widened the window to 150\n8 at a time widened the window to 550\n", out)
}
