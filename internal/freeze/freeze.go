// Package freeze bounds a fault of the runtime in Go 1.26 and 1.27.
//
// A stop of the world, for a collection or a dump, can miss a goroutine that is just entering a system
// or cgo call. The whole program then stands still until that call returns or the runtime's monitor
// thread wakes, which it does for the next timer, or else after a minute. Our calls wait for Go code
// and so do not return. Therefore a timer is kept pending around them.
package freeze

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/internal/unbubbled"
)

// A freeze ends within two periods. The timers wake the program once in each, until the calls stop.
const period = 100 * time.Millisecond

// covered means that the backstop is pending for at least another period. The backstop is what wakes
// the monitor when the expiry has fired and has not yet run.
var covered atomic.Bool

type pair struct{ expiry, backstop *time.Timer }

var timers = sync.OnceValue(func() pair {
	return pair{time.AfterFunc(period, func() { covered.Store(false) }), time.AfterFunc(2*period, func() {})}
})

// Renewals counts the times that the timers were set, for tests.
var Renewals atomic.Uint64

// Bound goes just before a call that blocks its thread until Go code has run.
func Bound() {
	if !covered.Load() {
		unbubbled.Do(renew) // or the timers would run on a bubble's clock
	}
}

func renew() {
	t := timers()
	t.backstop.Reset(2 * period)
	covered.Store(true)
	t.expiry.Reset(period) // after the store, so that every store is undone
	Renewals.Add(1)
}
