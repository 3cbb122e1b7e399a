//go:build linux

// Gofreeze shows that a stop of the world can miss a goroutine that is entering a system call, and that
// the whole program then stands still for up to a minute. It uses only the standard library:
//
//	go run main.go
//
// It ends at the first freeze, with status 1, or else after 30 seconds with status 0.
//
// # Versions
//
// Seen with go1.26.8 and go1.27.3 on linux/amd64, kernel 6.18, in a virtual machine with two CPUs. It is a
// race, which this program usually hits within a few seconds.
//
// # What happens
//
// Some goroutines make a system call over and over. The main goroutine makes that call block, and then
// stops the world with runtime.ReadMemStats. Once in some thousands of tries, ReadMemStats does not return
// until the program's next timer is due, however far off -tick puts that, up to a minute.
//
// # What is expected
//
// A goroutine that is blocked in a system call does not delay a stop of the world.
//
// # The cause
//
// All of this is in runtime/proc.go.
//
//  1. In reentersyscall, a goroutine finds sched.gcwaiting false. The kernel preempts its thread before it
//     has changed its status from _Grunning to _Gsyscall.
//  2. stopTheWorldWithSema sets gcwaiting, and makes its one pass over the Ps that are in system calls.
//     The goroutine is still _Grunning, so its P is not taken.
//  3. The goroutine goes on, does not look at gcwaiting again, and blocks with its P.
//  4. stopTheWorldWithSema retries only preemptall, which passes over a goroutine in _Gsyscall.
//  5. sysmon could retake the P. But while gcwaiting is set it sleeps until the next timer, or for
//     forcegcperiod/2.
//
// The steps are read from the source, and two experiments agree with them. The freeze does not appear with
// GODEBUG=schedtrace=100000, which keeps sysmon awake. Nor does it appear if stopTheWorldWithSema repeats
// its pass over the Ps, with setBlockOnExitSyscall and gcstopP, each time that it retries preemptall.
//
// A cgo call enters through reentersyscall too, and the collector stops the world in the same way.
package main

import (
	"flag"
	"fmt"
	"math"
	"os"
	"runtime"
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"
)

// A stop of the world that takes longer than this counts as a freeze.
const stall = 500 * time.Millisecond

const futexWait, futexWake = 128, 129 // FUTEX_WAIT_PRIVATE and FUTEX_WAKE_PRIVATE

// While closed is 1, a wait on it blocks. Otherwise the wait returns at once.
var closed atomic.Uint32

func futex(op, value uintptr) {
	_, _, errno := syscall.Syscall6(syscall.SYS_FUTEX, uintptr(unsafe.Pointer(&closed)), op, value, 0, 0, 0)
	if errno != 0 && errno != syscall.EAGAIN && errno != syscall.EINTR {
		panic(errno)
	}
}

func main() {
	limit := flag.Duration("for", 30*time.Second, "how long to try")
	tick := flag.Duration("tick", 2*time.Second, "the period of the program's only timer")
	flag.Parse()
	if *tick <= stall {
		fmt.Fprintf(os.Stderr, "-tick must be over %v, or it ends every freeze before that is noticed\n", stall)
		os.Exit(2)
	}

	// Every CPU is busy, so the main goroutine preempts a caller whenever it wakes.
	callers := runtime.NumCPU()
	runtime.GOMAXPROCS(callers + 1)
	for range callers {
		go func() {
			for {
				futex(futexWait, 1)
			}
		}()
	}

	start := time.Now()
	go func() {
		for ticks := time.Tick(*tick); ; {
			<-ticks
		}
	}()
	var stats runtime.MemStats
	stops := 0
	for time.Since(start) < *limit {
		_ = syscall.Nanosleep(&syscall.Timespec{Nsec: 50_000}, nil) // time.Sleep would add a timer
		closed.Store(1)
		before := time.Now()
		runtime.ReadMemStats(&stats) // stops the world
		stops++
		if took := time.Since(before); took > stall {
			fmt.Printf("%s: FROZE after %v: stop %d of the world took %v, and ended %v after a tick\n",
				runtime.Version(), before.Sub(start), stops, took, time.Since(start)%*tick)
			os.Exit(1)
		}
		closed.Store(0)
		futex(futexWake, math.MaxInt32)
	}
	fmt.Printf("%s: no freeze in %d stops of the world\n", runtime.Version(), stops)
}
