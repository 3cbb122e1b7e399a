//go:build !linux || bench_portable

package host

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// Linux reports whether threads can be pinned, and other processes measured.
const Linux = false

// CPUs numbers the machine's CPUs.
func CPUs() (cpus []int, err error) {
	for cpu := range runtime.NumCPU() {
		cpus = append(cpus, cpu)
	}
	return cpus, nil
}

// Pin fails.
func Pin(int, ...int) error { return errors.New("only Linux can pin threads") }

// DieWithParent does nothing: an orphan ends when it finds its input closed.
func DieWithParent(*syscall.SysProcAttr) {}

// CPUName returns the processor's name on a Mac or on Windows.
func CPUName() string {
	if runtime.GOOS == "windows" {
		return os.Getenv("PROCESSOR_IDENTIFIER")
	}
	name, _ := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output()
	return strings.TrimSpace(string(name))
}

// CPUNanos is not measured.
func CPUNanos(int) (float64, error) { return 0, nil }

// Switches is not measured.
func Switches(int) float64 { return 0 }

// ResidentBytes is not measured.
func ResidentBytes(int) float64 { return 0 }

// Idle is not measured.
func Idle([]int) time.Duration { return 0 }
