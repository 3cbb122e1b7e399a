//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/bench/internal/report"
	"github.com/go-parker/parker/internal/testkit"
)

const asMainVariable = "PARKER_TEST_AS_BENCH"

func TestMain(m *testing.M) {
	if os.Getenv(asMainVariable) != "" {
		main()
		return
	}
	m.Run()
}

// bench runs this test binary as the program, away from the checkout.
func bench(t *testing.T, args string) *exec.Cmd {
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := testkit.Command(t, self, strings.Fields(args)...)
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), asMainVariable+"=1")
	return cmd
}

func measure(t *testing.T, args string) (r report.Report) {
	require.NoError(t, json.Unmarshal([]byte(testkit.Output(t, bench(t, "-format json -time 1ms -rounds 1 "+args))), &r))
	return r
}

// firstOfEachKind names the workloads in which a contender first meets a kind of trial.
func firstOfEachKind() (names []string) {
	met := map[[2]string]bool{}
	for _, w := range workloads {
		before := len(met)
		for _, c := range w.contenders {
			met[[2]string{w.request.Kind, c}] = true
		}
		if len(met) > before {
			names = append(names, w.name)
		}
	}
	return names
}

func TestEveryContenderRunsEveryKindOfWorkload(t *testing.T) {
	t.Parallel()
	r := measure(t, "-workloads lock-2,"+strings.Join(firstOfEachKind(), ","))
	_, noJava := exec.LookPath("javac")
	require.Equal(t, noJava != nil, r.Machine.JVM == "", r.Notes)
	ran := map[string]bool{}
	for _, w := range r.Workloads {
		for _, row := range w.Rows {
			ran[row.Contender] = true
			s := row.Median
			assert.True(t, s.Ops > 0 && s.Time > 0 && s.CPU > 0 && s.P99 >= s.P50 && s.P99 > 0, "%s %s: %+v", w.Name, row.Contender, s)
			assert.Contains(t, row.Ratios, w.Peers[0])
			if w.Name == "lock-2" {
				assert.InDelta(t, 2, s.Shares[0]+s.Shares[1], 0.001)
			}
		}
	}
	for _, c := range contenders {
		assert.Equal(t, noJava == nil || !onJVM(c.name), ran[c.name], c.name)
	}
}

func TestPinningMemoryAndAMissingJava(t *testing.T) {
	t.Parallel()
	allowed, err := parseCPUs("")
	require.NoError(t, err)
	cpu := 0
	for !allowed.IsSet(cpu) {
		cpu++
	}
	r := measure(t, fmt.Sprint("-workloads ring-500 -contenders pthreads,hotspot -java no-such-java -cpus ", cpu))
	assert.Equal(t, []int{1, 1}, []int{r.Machine.CPUs, r.Machine.GOMAXPROCS})
	require.Len(t, r.Notes, 1)
	assert.Regexp(t, "hotspot was left out.*no-such-java", r.Notes[0])
	require.Len(t, r.Workloads[0].Rows, 1)
	assert.Greater(t, r.Workloads[0].Rows[0].BytesPerThread, 4000.0, "a thread touches a page of stack")

	assert.Equal(t, 3, measure(t, "-workloads OWN -contenders native -gomaxprocs 3").Machine.GOMAXPROCS)
}

func TestBadFlagsNameTheCure(t *testing.T) {
	for args, want := range map[string]string{
		"-workloads pingpang":                 "valid: own, pingpong, ring-8",
		"-contenders exact,":                  "valid: exact, adaptive",
		"-workloads own -contenders callback": "-list shows",
		"-format xml":                         "valid: table, go, json",
		"-time 0":                             "from 1ms",
		"-rounds 0":                           "from 1 to",
		"-gomaxprocs -1":                      "from 1 to",
		"-cpus 1-0":                           "such as 0",
		"-cpus 99999":                         "CPU 99999",
		"-from run.json -rounds 3":            "-rounds has no effect",
		"-speed":                              "-h lists",
		"pingpong":                            "-workloads",
	} {
		_, err := parseOptions(strings.Fields(args), nil)
		assert.ErrorContains(t, err, want, args)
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
