//go:build unix

package main

import (
	"cmp"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/bench/internal/cpeer"
	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/report"
)

func describeMachine(o *options) (report.Machine, error) {
	var names unix.Utsname
	err := unix.Uname(&names)
	return report.Machine{
		CPU: cmp.Or(host.CPUName(), "unnamed CPU"), CPUs: len(o.cpus), OS: runtime.GOOS, Arch: runtime.GOARCH,
		Kernel: unix.ByteSliceToString(names.Release[:]), Go: runtime.Version(), Libc: cpeer.Libc(),
	}, err
}

// An account says where the time of the run's CPUs has gone so far. What is neither idle nor ours
// went to other processes, or to the host of a virtual machine.
type account struct {
	at         time.Time
	idle, ours time.Duration
}

// takeAccount counts only the children that have been waited for.
func takeAccount(cpus []int) account {
	a := account{at: time.Now(), idle: host.Idle(cpus)}
	for _, who := range []int{unix.RUSAGE_SELF, unix.RUSAGE_CHILDREN} {
		var usage unix.Rusage
		_ = unix.Getrusage(who, &usage) // it fails only for a wrong argument
		a.ours += time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	return a
}

// busyWarnings says so if others took much of the CPUs between two accounts.
func busyWarnings(before, after account, cpus int) []string {
	const tolerated, resolution = 0.1, 30 * time.Millisecond // the kernel counts idle time in ticks
	all := after.at.Sub(before.at) * time.Duration(cpus)
	others := all - (after.idle - before.idle) - (after.ours - before.ours)
	share := float64(others) / float64(all)
	if after.idle == 0 || share <= tolerated || others <= resolution*time.Duration(cpus) {
		return nil
	}
	return []string{fmt.Sprintf("the machine was busy: other work took %.0f%% of its CPU time, so run again when it is idle", 100*share)}
}
