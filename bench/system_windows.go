package main

import (
	"fmt"
	"syscall"
	"time"

	"golang.org/x/sys/windows"
)

const posix = false

func describeSystem() (kernel, libc string, err error) {
	version := windows.RtlGetVersion()
	return fmt.Sprintf("%d.%d.%d", version.MajorVersion, version.MinorVersion, version.BuildNumber), "mingw-w64", nil
}

// ownCPUTime is only for the check for a busy machine, which needs Linux.
func ownCPUTime() time.Duration { return 0 }

func newGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// hasThread is only for pinning, which needs Linux.
func (*process) hasThread(int) bool { return false }

// kill closes the input too, which ends a JVM that a launcher started.
func (p *process) kill() error {
	_ = p.in.Close() // fails only if it is closed already
	return p.cmd.Process.Kill()
}
