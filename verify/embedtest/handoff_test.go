package embedtest_test

import (
	"runtime"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/verify/embedtest"
)

// These tests are for -race. In each, the reader is running before the write, and does nothing
// before its read that the detector takes for synchronisation, except the call under test.

func spinUntil(done func() bool) {
	for !done() {
		runtime.Gosched()
	}
}

// pointers are the ways in which C comes by a goroutine's Parker.
var pointers = map[string]func(*actor.Actor) unsafe.Pointer{
	"CPointer":       func(a *actor.Actor) unsafe.Pointer { return a.CPointer() },
	"parker_current": func(a *actor.Actor) unsafe.Pointer { return actor.Get(a, embedtest.Here.Current) },
}

func TestDataFollowsAWakeUpFromC(t *testing.T) {
	unpark, interrupt := embedtest.Here.Unpark, embedtest.Here.Interrupt
	findPermit := func(a *actor.Actor) {
		spinUntil((*thread.Record)(a.Thread).HasPermit)
		parker.Park(nil)
	}
	for name, handOff := range map[string]struct {
		before func(*actor.Actor)
		wait   func(*actor.Actor)
		wake   func(unsafe.Pointer)
	}{
		"park that sleeps":            {wait: func(*actor.Actor) { parker.Park(nil) }, wake: unpark},
		"park that finds the permit":  {wait: findPermit, wake: unpark},
		"flag seen by IsInterrupted":  {wait: func(a *actor.Actor) { spinUntil(a.IsInterrupted) }, wake: interrupt},
		"flag seen by ClearInterrupt": {wait: func(*actor.Actor) { spinUntil(parker.ClearInterrupt) }, wake: interrupt},
		"permit after a sleep that Go ended": {wait: findPermit, wake: unpark, before: func(a *actor.Actor) {
			sleep := a.Go(func() { parker.Park(nil) })
			a.AwaitSleep()
			parker.Unpark(a.Thread)
			sleep.Wait()
		}},
	} {
		for source, pointer := range pointers {
			t.Run(name+"/"+source, func(t *testing.T) {
				actor.EachMode(t, func(t *testing.T, mode parker.Option) {
					a := actor.Bound(t, mode)
					p := pointer(a)
					if handOff.before != nil {
						handOff.before(a)
					}
					data, running := "", make(chan struct{})
					read := actor.Begin(a, func() string { close(running); handOff.wait(a); return data })
					<-running
					data = "handed over"
					handOff.wake(p)
					assert.Equal(t, "handed over", read.Result())
				})
			})
		}
	}
}

func TestDataFollowsTheEndOfACThread(t *testing.T) {
	for name, waitFor := range map[string]func(*parker.Thread){
		"Done": func(th *parker.Thread) { <-th.Done() },
		"Join": (*parker.Thread).Join,
		"State": func(th *parker.Thread) {
			for th.State() != parker.Terminated { // without yielding, to be there before the watcher
				continue
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			for range 5 {
				c, th := attached(t, parker.Exact)
				data := ""
				read := embedtest.Begin(func() string { waitFor(th); return data })
				c.Callback(func() { data = "last words" })
				c.End()
				assert.Equal(t, "last words", embedtest.Await(read))
			}
		})
	}
}
