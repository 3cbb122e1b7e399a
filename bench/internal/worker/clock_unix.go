//go:build unix

package worker

import (
	"fmt"
	"time"

	"golang.org/x/sys/unix"
)

var epoch = time.Now()

func now() int64 { return int64(time.Since(epoch)) }

// usage gives the process's context switches and CPU time so far.
func usage() string {
	var u unix.Rusage
	check(unix.Getrusage(unix.RUSAGE_SELF, &u))
	return fmt.Sprint(u.Nvcsw+u.Nivcsw, u.Utime.Nano()+u.Stime.Nano())
}
