//go:build linux && !bench_portable

package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/worker"
	"github.com/go-parker/parker/internal/testkit"
)

func TestOneCPUAndMemory(t *testing.T) {
	t.Parallel()
	cpus, err := host.CPUs()
	require.NoError(t, err)
	r := measure(t, fmt.Sprint("-workloads own,ring-500,pingpong-two-cpus -contenders pthreads -cpus ", cpus[0]))
	assert.Equal(t, []int{1, 1}, []int{r.Machine.CPUs, r.Machine.GOMAXPROCS})
	notes := []string{"left out, since the run has one CPU: pingpong-two-cpus"}
	if strconv.IntSize == 64 {
		require.Len(t, r.Workloads, 2)
		assert.Greater(t, r.Workloads[1].Rows[0].BytesPerThread, 4000.0, "a thread touches a page of stack")
	} else {
		notes = append(notes, "left out, since their stacks do not fit in a 32-bit process: ring-500")
	}
	assert.ElementsMatch(t, notes, r.Notes)

	for list, want := range map[string]string{"1-0": "such as 0", "99999": "CPU 99999"} {
		_, err := parseCPUs(list)
		assert.ErrorContains(t, err, want)
	}
}

// pinnedThreads returns the CPU of each of a process's threads that has only one, in order.
func pinnedThreads(pid int) (cpus []int) {
	files, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", pid))
	for _, file := range files {
		status, _ := os.ReadFile(file)
		if found := regexp.MustCompile(`Cpus_allowed_list:\s*(\d+)\n`).FindSubmatch(status); found != nil {
			cpu, _ := strconv.Atoi(string(found[1]))
			cpus = append(cpus, cpu)
		}
	}
	slices.Sort(cpus)
	return cpus
}

func TestPinnedWorkloadsPinTheirThreadsAndNoOthers(t *testing.T) {
	t.Parallel()
	runtime.LockOSThread() // the children die with the thread that starts them
	defer runtime.UnlockOSThread()
	o, err := parseOptions(nil, nil)
	require.NoError(t, err)
	if len(o.cpus) < 2 {
		t.Skip("with one CPU, every thread looks pinned")
	}
	first, second := o.cpus[0], o.cpus[1]
	for _, c := range []struct {
		kind, contender string
		placement       worker.Placement
		want            []int
	}{
		{"ring", "exact", worker.SameCPU, []int{first, first}},
		{"ring", "native-locked", worker.TwoCPUs, []int{first, second}},
		{"ring", "pthreads", worker.TwoCPUs, []int{first, second}},
		{"ring", "hotspot", worker.TwoCPUs, []int{first, second}},
		{"sparse", "exact", worker.TwoCPUs, []int{first, second}},
		{"c-to-go", "exact", worker.TwoCPUs, []int{first, second, second}}, // and the thread that started the client
		{"c-to-go", "callback", worker.SameCPU, []int{first, first}},
	} {
		begin := startGo
		if onJVM(c.contender) {
			if _, err := exec.LookPath("javac"); err != nil {
				continue
			}
			begin = startJava
		}
		p, err := begin(t.Context(), o)
		require.NoError(t, err)
		request := worker.Request{Kind: c.kind, Contender: c.contender, Threads: 2, Placement: c.placement, Length: 10 * time.Millisecond}
		_, _, err = p.trial(request, o.cpus)
		require.NoError(t, err)
		testkit.WaitFor(fmt.Sprint("no pinned thread after ", c), func() bool { return pinnedThreads(p.cmd.Process.Pid) == nil })

		request.Length = time.Hour
		text := request.String()
		if onJVM(c.contender) {
			require.NoError(t, p.place(text, c.placement, o.cpus))
			text = "go\n"
		}
		_, err = io.WriteString(p.in, text)
		require.NoError(t, err)
		testkit.WaitFor(fmt.Sprint(c), func() bool { return slices.Equal(pinnedThreads(p.cmd.Process.Pid), c.want) })
		p.stop()
	}
}

func children(pid int) (pids []string) {
	files, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, file := range files {
		text, _ := os.ReadFile(file)
		pids = append(pids, strings.Fields(string(text))...)
	}
	return pids
}

func TestNoChildOutlivesTheBenchmark(t *testing.T) {
	t.Parallel()
	silentJava := filepath.Join(t.TempDir(), "java")
	require.NoError(t, exec.Command("sh", "-c", `printf '#!/bin/sh\nexec sleep 600\n' >"$0" && chmod +x "$0"`, silentJava).Run())
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		cmd := bench(t, "-java "+silentJava)
		cmd.Env = append(cmd.Env, "TMPDIR="+cmd.Dir)
		require.NoError(t, cmd.Start())
		var pids []string
		testkit.WaitFor("both children", func() bool {
			pids = children(cmd.Process.Pid)
			if len(pids) < 2 {
				return false
			}
			name, _ := os.ReadFile("/proc/" + pids[1] + "/comm")
			return string(name) == "sleep\n"
		})
		require.NoError(t, cmd.Process.Signal(signal))
		assert.Error(t, cmd.Wait())
		for _, pid := range pids {
			testkit.WaitFor("a child to end", func() bool {
				status, err := os.ReadFile("/proc/" + pid + "/status")
				return err != nil || strings.Contains(string(status), "zombie")
			})
		}
		if signal == syscall.SIGINT {
			assert.Equal(t, 130, cmd.ProcessState.ExitCode())
			left, _ := os.ReadDir(cmd.Dir)
			assert.Empty(t, left)
		}
	}
}
