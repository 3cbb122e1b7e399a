//go:build linux && !bench_portable

package host

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// Linux reports whether threads can be pinned, and other processes measured.
const Linux = true

// CPUs returns those that the process's main thread may use.
func CPUs() (cpus []int, err error) {
	var allowed unix.CPUSet
	err = unix.SchedGetaffinity(os.Getpid(), &allowed)
	for cpu, count := 0, allowed.Count(); len(cpus) < count; cpu++ {
		if allowed.IsSet(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	return cpus, err
}

// Pin keeps a thread, or the calling one if thread is 0, on cpus. Threads that it starts inherit that.
func Pin(thread int, cpus ...int) error {
	var set unix.CPUSet
	for _, cpu := range cpus {
		set.Set(cpu)
	}
	return os.NewSyscallError("sched_setaffinity", unix.SchedSetaffinity(thread, &set))
}

// DieWithParent has a child killed when the thread that started it ends.
func DieWithParent(child *syscall.SysProcAttr) { child.Pdeathsig = syscall.SIGKILL }

// A procFile is a file under /proc, with lines of the form "name: value".
type procFile string

func readProc(path string) procFile {
	text, _ := os.ReadFile(path) // a thread may have just ended
	return procFile(text)
}

func (f procFile) field(name string) string {
	for line := range strings.Lines(string(f)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func (f procFile) number(name string) float64 {
	number, _ := strconv.ParseFloat(strings.TrimSuffix(f.field(name), " kB"), 64)
	return number
}

// CPUName returns the processor's name, if it has one.
func CPUName() string { return readProc("/proc/cpuinfo").field("model name") }

// CPUNanos returns the CPU time of all of a process's threads. The clock ID is the one that
// clock_getcpuclockid makes.
func CPUNanos(pid int) (float64, error) {
	var used unix.Timespec
	err := unix.ClockGettime(int32(^pid<<3|2), &used)
	return float64(used.Nano()), err
}

// Switches returns the context switches of a process's live threads.
func Switches(pid int) (total float64) {
	files, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", pid))
	for _, file := range files {
		status := readProc(file)
		total += status.number("voluntary_ctxt_switches") + status.number("nonvoluntary_ctxt_switches")
	}
	return total
}

// ResidentBytes returns a process's memory.
func ResidentBytes(pid int) float64 {
	return 1024 * readProc(fmt.Sprintf("/proc/%d/status", pid)).number("VmRSS")
}

// Idle returns how long cpus have been idle since the machine started, in all.
func Idle(cpus []int) (idle time.Duration) {
	const tick, idleField, iowaitField = 10 * time.Millisecond, 4, 5
	for line := range strings.Lines(string(readProc("/proc/stat"))) {
		fields := strings.Fields(line)
		if len(fields) <= iowaitField {
			continue
		}
		if cpu, err := strconv.Atoi(strings.TrimPrefix(fields[0], "cpu")); err == nil && slices.Contains(cpus, cpu) {
			for _, field := range []int{idleField, iowaitField} {
				ticks, _ := strconv.ParseInt(fields[field], 10, 64)
				idle += time.Duration(ticks) * tick
			}
		}
	}
	return idle
}
