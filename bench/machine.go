package main

import (
	"cmp"
	"fmt"
	"runtime"
	"time"

	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/report"
)

func describeMachine(o *options) (report.Machine, error) {
	kernel, libc, err := describeSystem()
	return report.Machine{
		CPU: cmp.Or(host.CPUName(), "unnamed CPU"), CPUs: len(o.cpus), OS: runtime.GOOS, Arch: runtime.GOARCH,
		Kernel: kernel, Go: runtime.Version(), Libc: libc,
	}, err
}

// An account says where the time of the run's CPUs has gone so far. What is neither idle nor ours
// went to other processes, or to the host of a virtual machine.
type account struct {
	at         time.Time
	idle, ours time.Duration
}

func takeAccount(cpus []int) account { return account{time.Now(), host.Idle(cpus), ownCPUTime()} }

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
