//go:build linux && !bench_portable

package worker

import (
	"context"
	"encoding/binary"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"github.com/go-parker/parker/executor"
)

func init() {
	callees["hosted"] = hostedCallee
	callees["hosted-channel"] = hostedChannelCallee
}

// An eventLoop stands for a toolkit: it sleeps in poll on an eventfd.
type eventLoop int

func newEventLoop() eventLoop {
	fd, err := unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK)
	check(err)
	return eventLoop(fd)
}

func (l eventLoop) wake() {
	var one [8]byte
	binary.NativeEndian.PutUint64(one[:], 1)
	_, err := unix.Write(int(l), one[:])
	check(err)
}

// run calls woken after each wake-up, until that reports false.
func (l eventLoop) run(woken func() bool) {
	fds := []unix.PollFd{{Fd: int32(l), Events: unix.POLLIN}}
	var count [8]byte
	for open := true; open; {
		_, err := unix.Poll(fds, -1)
		if errors.Is(err, unix.EINTR) {
			continue
		}
		check(err)
		_, err = unix.Read(int(l), count[:])
		check(err)
		open = woken()
	}
}

func hostedCallee() callee {
	loop, made := newEventLoop(), make(chan *executor.Executor)
	var server sync.WaitGroup
	server.Go(func() {
		check(executor.Host(loop.wake, func(e *executor.Executor) {
			made <- e
			loop.run(e.RunQueued)
		}))
	})
	e := <-made
	return callee{func(fn func()) { check(e.Do(context.Background(), fn)) }, func() {
		e.Close()
		server.Wait()
		check(unix.Close(int(loop)))
	}}
}

// hostedChannelCallee makes no system call while a wake-up is pending. Unlike Host, it keeps the loop from
// its own events for as long as calls keep coming, and does not survive a modal call.
func hostedChannelCallee() callee {
	loop, m := newEventLoop(), newMailbox()
	var pending, closed atomic.Bool
	var server sync.WaitGroup
	server.Go(func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		loop.run(func() bool {
			pending.Store(false)
			for len(m.letters) > 0 {
				(<-m.letters).answer()
			}
			return !closed.Load()
		})
	})
	do := func(fn func()) {
		reply := m.send(fn)
		if !pending.Swap(true) {
			loop.wake()
		}
		m.await(reply)
	}
	return callee{do, func() {
		closed.Store(true)
		loop.wake()
		server.Wait()
		check(unix.Close(int(loop)))
	}}
}
