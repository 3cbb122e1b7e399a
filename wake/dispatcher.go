//go:build cgo

package wake

import (
	"runtime"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"github.com/go-parker/parker/internal/freeze"
	"github.com/go-parker/parker/internal/spin"
	"github.com/go-parker/parker/internal/unbubbled"
)

// The dispatcher is the goroutine that collects for armed slots. It runs while there are any.
var dispatcher struct {
	_       cpu.CacheLinePad
	clients atomic.Int64 // the armed slots
	running atomic.Bool
	_       cpu.CacheLinePad
}

var waiters spin.Waiters

func engageDispatcher() {
	dispatcher.clients.Add(1)
	if !dispatcher.running.Load() && dispatcher.running.CompareAndSwap(false, true) {
		unbubbled.Do(func() { go dispatch() })
	}
}

func dismissDispatcher() {
	if dispatcher.clients.Add(-1) == 0 && ready.sleep.Load()%2 == 1 {
		cRing()
	}
}

func dispatch() {
	for {
		switch {
		case collectReady():
			runtime.Gosched() // those just woken are queued on this P, which a sleep would keep
		case dispatcher.clients.Load() == 0:
			if resign() {
				return
			}
		default:
			sleepUntilRung()
		}
	}
}

// resign reports whether the dispatcher may end. A client that came meanwhile may have seen it running.
func resign() bool {
	dispatcher.running.Store(false)
	return dispatcher.clients.Load() == 0 || !dispatcher.running.CompareAndSwap(false, true)
}

// sleepUntilRung announces the sleep before it looks for the last time: see parker_wake.c.
func sleepUntilRung() {
	freeze.Bound()
	sleep := ready.sleep.Add(1)
	if !anyReady() && dispatcher.clients.Load() != 0 {
		awaitBell()
	}
	ready.sleep.Store(sleep + 1)
}
