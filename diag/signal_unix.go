//go:build unix

package diag

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"
)

func checkSignal(sig os.Signal) error {
	number, _ := sig.(syscall.Signal)
	name, why := unix.SignalName(number), ""
	switch name {
	case "SIGKILL", "SIGSTOP":
		why = "cannot be caught"
	case "SIGURG", "SIGPROF":
		why = "is used by Go's runtime itself"
	case "SIGSEGV", "SIGBUS", "SIGFPE", "SIGILL", "SIGTRAP", "SIGSYS", "SIGSTKFLT", "SIGEMT":
		why = "reports a fault, and Go does not promise to relay it"
	case "SIGTSTP", "SIGTTIN", "SIGTTOU":
		why = "is for job control, which Go cannot give back once it has relayed it"
	case "SIGPIPE", "SIGXFSZ":
		why = "is raised by a write that fails, so one dump could bring the next for ever"
	case "SIGTHR", "SIGLIBRT":
		why = reserved
	case "":
		if runtime.GOOS != "linux" || number < 32 || number > 64 {
			why = "is not a signal that Go relays on this system"
		} else if number <= 34 { // glibc's SIGRTMIN is 34, which musl keeps
			why = reserved + ", like every real-time signal below 35"
		}
	}
	if why == "" {
		return nil
	}
	return fmt.Errorf("diag: %s %s: use another, such as syscall.SIGQUIT or syscall.SIGUSR1", cmp.Or(name, fmt.Sprint(sig)), why)
}

const reserved = "is left to the C library"
