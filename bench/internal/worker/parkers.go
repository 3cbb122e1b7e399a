package worker

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/native"
)

// A permit is one thread's parker.
type permit interface {
	park()
	parkNanos(time.Duration)
	unpark()
}

// A spawner starts a thread of one contender, and returns a function that waits for its end.
type spawner func(body func(self permit)) (join func())

var spawners = map[string]spawner{
	"exact":         bound(parker.WithMode(parker.Exact)),
	"adaptive":      bound(parker.WithMode(parker.Adaptive)),
	"native":        plain,
	"native-locked": goroutine(true, func() permit { return new(nativePermit) }),
	"textbook":      goroutine(false, newTextbookPermit),
	"spin":          goroutine(true, func() permit { return new(spinPermit) }),
}

var plain = goroutine(false, func() permit { return new(nativePermit) })

func bound(option parker.Option) spawner {
	return func(body func(permit)) func() {
		t, err := parker.Start(func() { body(boundPermit{parker.Current()}) }, option)
		check(err)
		return t.Join
	}
}

func goroutine(locked bool, newPermit func() permit) spawner {
	return func(body func(permit)) func() {
		done := make(chan struct{})
		go func() {
			if locked {
				runtime.LockOSThread()
			}
			body(newPermit())
			close(done)
		}()
		return func() { <-done }
	}
}

type boundPermit struct{ thread *parker.Thread }

func (boundPermit) park()                     { parker.Park(nil) }
func (boundPermit) parkNanos(d time.Duration) { parker.ParkNanos(nil, d) }
func (p boundPermit) unpark()                 { parker.Unpark(p.thread) }

// pad keeps a contender's words off its neighbours' cache lines, as parker.c does for its own.
type pad [128]byte

type nativePermit struct {
	native.Parker
	_ pad
}

func (p *nativePermit) park()                     { p.Park() }
func (p *nativePermit) parkNanos(d time.Duration) { p.ParkNanos(d) }
func (p *nativePermit) unpark()                   { p.Unpark() }

// The textbook parker has one lock, and maps from each thread to its permit and its condition.
var textbook = struct {
	sync.Mutex
	threads map[textbookPermit]*textbookEntry
}{threads: map[textbookPermit]*textbookEntry{}}

type textbookEntry struct {
	permit  bool
	changed sync.Cond
}

type textbookPermit int

func newTextbookPermit() permit {
	textbook.Lock()
	defer textbook.Unlock()
	id := textbookPermit(len(textbook.threads))
	textbook.threads[id] = &textbookEntry{changed: sync.Cond{L: &textbook}}
	return id
}

func (id textbookPermit) park() {
	textbook.Lock()
	entry := textbook.threads[id]
	for !entry.permit {
		entry.changed.Wait()
	}
	entry.permit = false
	textbook.Unlock()
}

func (id textbookPermit) parkNanos(d time.Duration) {
	defer time.AfterFunc(d, id.unpark).Stop() // sync.Cond has no timed wait
	id.park()
}

func (id textbookPermit) unpark() {
	textbook.Lock()
	entry := textbook.threads[id]
	entry.permit = true
	textbook.Unlock()
	entry.changed.Signal()
}

// spinPermit never sleeps. It yields now and then only so that it can finish on one CPU.
type spinPermit struct {
	word atomic.Bool
	_    pad
}

func (p *spinPermit) park() {
	for spins := 1; !p.word.Load() || !p.word.Swap(false); spins++ {
		if spins%1_000_000 == 0 {
			runtime.Gosched()
		}
	}
}

func (p *spinPermit) parkNanos(d time.Duration) { time.Sleep(d) }
func (p *spinPermit) unpark()                   { p.word.Store(true) }
