//go:build linux && !bench_portable

package worker

import (
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/bench/internal/cpeer"
)

// The contenders that only Linux has.
func init() {
	spawners["exact-slack"] = bound(parker.WithTimerSlack(time.Nanosecond))
	spawners["futex"] = goroutine(true, func() permit { return new(futexPermit) })
	goroutineRoutes["eventfd"] = cpeer.ThroughEventfd
}

// futexPermit is the least that a sleeping hand-off can do on Linux.
type futexPermit struct {
	word atomic.Int32 // 1: permit, 0: none, -1: its thread is asleep
	_    pad
}

const futexWaitPrivate, futexWakePrivate = 128, 129

func (p *futexPermit) call(op uintptr, value int32, timeout *unix.Timespec) {
	_, _, errno := unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(&p.word)), op, uintptr(uint32(value)), uintptr(unsafe.Pointer(timeout)), 0, 0)
	if errno != 0 && errno != unix.EAGAIN && errno != unix.EINTR && errno != unix.ETIMEDOUT {
		fail("futex: %v", errno)
	}
}

func (p *futexPermit) wait(timeout *unix.Timespec) {
	if p.word.Add(-1) < 0 {
		p.call(futexWaitPrivate, -1, timeout)
		p.word.Store(0)
	}
}

func (p *futexPermit) park() { p.wait(nil) }

func (p *futexPermit) parkNanos(d time.Duration) {
	timeout := unix.NsecToTimespec(int64(d))
	p.wait(&timeout)
}

func (p *futexPermit) unpark() {
	if p.word.Swap(1) < 0 {
		p.call(futexWakePrivate, 1, nil)
	}
}
