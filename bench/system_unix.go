//go:build unix

package main

import (
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/bench/internal/cpeer"
)

const posix = true

func describeSystem() (kernel, libc string, err error) {
	var names unix.Utsname
	err = unix.Uname(&names)
	return unix.ByteSliceToString(names.Release[:]), cpeer.Libc(), err
}

// ownCPUTime counts only the children that have been waited for.
func ownCPUTime() (total time.Duration) {
	for _, who := range []int{unix.RUSAGE_SELF, unix.RUSAGE_CHILDREN} {
		var usage unix.Rusage
		_ = unix.Getrusage(who, &usage) // it fails only for a wrong argument
		total += time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	return total
}

func newGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func (p *process) hasThread(id int) bool {
	group, err := syscall.Getpgid(id)
	return err == nil && group == p.cmd.Process.Pid
}

// kill ends the whole group, since java may be a script that starts the real one.
func (p *process) kill() error { return syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL) }
