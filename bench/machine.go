//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/bench/internal/cpeer"
	"github.com/go-parker/parker/bench/internal/report"
)

// procField returns the value of the first "name: value" line of a file under /proc.
func procField(text []byte, name string) string {
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func procNumber(text []byte, name string) float64 {
	number, _ := strconv.ParseFloat(strings.TrimSuffix(procField(text, name), " kB"), 64)
	return number
}

func describeMachine(o *options) (report.Machine, error) {
	m := report.Machine{CPUs: o.cpus.Count(), OS: runtime.GOOS, Arch: runtime.GOARCH, Go: runtime.Version(), Libc: cpeer.Libc()}
	cpuinfo, _ := os.ReadFile("/proc/cpuinfo")
	if m.CPU = procField(cpuinfo, "model name"); m.CPU == "" {
		m.CPU = "unnamed CPU"
	}
	var names unix.Utsname
	err := unix.Uname(&names)
	m.Kernel = unix.ByteSliceToString(names.Release[:])
	return m, err
}

// cpuNanos returns the CPU time of all of the process's threads. The clock ID is the one that
// clock_getcpuclockid makes on Linux.
func (p *process) cpuNanos() (float64, error) {
	var used unix.Timespec
	err := unix.ClockGettime(int32(^p.cmd.Process.Pid<<3|2), &used)
	return float64(used.Nano()), err
}

// switches returns the context switches that the process reported, or else those of its live threads.
func (p *process) switches(reported string) float64 {
	total, err := strconv.ParseFloat(reported, 64)
	if err == nil {
		return total
	}
	files, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", p.cmd.Process.Pid))
	for _, file := range files {
		status, _ := os.ReadFile(file) // a thread may have just ended
		total += procNumber(status, "voluntary_ctxt_switches") + procNumber(status, "nonvoluntary_ctxt_switches")
	}
	return total
}

func (p *process) residentBytes() float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	return 1024 * procNumber(status, "VmRSS")
}
