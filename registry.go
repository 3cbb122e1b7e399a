//go:build cgo

package parker

import (
	"cmp"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"unsafe"
	"weak"

	"github.com/go-parker/parker/internal/freeze"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/internal/unbubbled"
)

// The registry gives each C Parker one Thread.
var registry = struct {
	sync.Mutex
	live    map[uint64]registration         // by ID
	known   map[uint64]weak.Pointer[Thread] // the terminated too, while anything can compare them
	watched int                             // the detaches that watchCThreads has yet to hear of
}{
	live:  map[uint64]registration{},
	known: map[uint64]weak.Pointer[Thread]{},
}

type registration struct {
	thread *Thread
	slot   uint32
}

// Threads returns the threads that have not terminated, C threads included, oldest first.
func Threads() []*Thread {
	adoptAttached()
	registry.Lock()
	threads := make([]*Thread, 0, len(registry.live))
	for _, entry := range registry.live {
		threads = append(threads, entry.thread)
	}
	registry.Unlock()
	threads = slices.DeleteFunc(threads, func(t *Thread) bool { return t.State() == Terminated })
	slices.SortFunc(threads, func(a, b *Thread) int { return cmp.Compare(a.ID(), b.ID()) })
	return threads
}

// register needs the registry's lock. The Thread holds one reference to c until it is unreachable.
func register(c cParker) registration {
	c.retain()
	identity := c.identity()
	if identity.Name == "" {
		identity.Name = "Thread-" + strconv.FormatUint(identity.ID, 10)
	}
	record := thread.NewRecord(identity, c.words())
	entry := registration{(*Thread)(record), thread.Register(record)}
	registry.live[identity.ID] = entry
	registry.known[identity.ID] = weak.Make(entry.thread)
	runtime.AddCleanup(entry.thread, forget, c)
	return entry
}

func forget(c cParker) {
	registry.Lock()
	defer registry.Unlock()
	// FromC may have made another Thread since this one became unreachable.
	if id := c.id(); registry.known[id].Value() == nil {
		delete(registry.known, id)
	}
	c.release()
}

func registerCaller(c cParker) *Thread {
	registry.Lock()
	defer registry.Unlock()
	entry := register(c)
	cSetSlot(entry.slot)
	return entry.thread
}

// unregisterCaller is for a bound goroutine that ends. Unless it stayed on its OS thread, its slot
// number is stuck there, and stays empty for ever so that the goroutines that run there next are plain.
func unregisterCaller(t *Thread, stayed bool) {
	registry.Lock()
	defer registry.Unlock()
	if slot := registry.live[t.ID()].slot; stayed {
		thread.Unregister(slot)
	} else {
		thread.Abandon(slot)
	}
	delete(registry.live, t.ID())
}

// CPointer returns t's parker_t*, for the calls of parker.h. It is valid while t is reachable (see
// runtime.KeepAlive), or from parker_retain until parker_release. A nil thread gives nil.
func (t *Thread) CPointer() unsafe.Pointer {
	if t == nil {
		return nil
	}
	t.record().ShareWithC()
	return t.c().pointer()
}

// FromC returns the thread of a valid parker_t*, the same *Thread every time, or nil for nil. The
// Thread holds a reference of its own, so the caller may release the pointer afterwards.
func FromC(p unsafe.Pointer) *Thread {
	if p == nil {
		return nil
	}
	c := cFromPointer(p)
	if t := lookUp(c); t != nil {
		return t
	}
	return adopt(c)[0]
}

func lookUp(c cParker) *Thread {
	registry.Lock()
	defer registry.Unlock()
	return registry.known[c.id()].Value()
}

// adoptCaller serves the first Current in a callback from an attached C thread.
func adoptCaller() *Thread {
	t := FromC(cCurrent().pointer())
	registry.Lock()
	defer registry.Unlock()
	cSetSlot(registry.live[t.ID()].slot)
	return t
}

// listing lets one goroutine at a time list the C threads, since each that waits in C costs an OS thread.
var listing sync.Mutex

// adoptAttached gives every live C thread its Thread.
func adoptAttached() {
	listing.Lock()
	defer listing.Unlock()
	attached := cAttached()
	if slices.ContainsFunc(attached, func(c cParker) bool { return lookUp(c) == nil }) {
		adopt(attached...)
	}
	for _, c := range attached {
		c.release()
	}
}

// adopt finds or makes the Thread of each Parker. A goroutine is registered before its pointer gets
// out, so a live Parker that is not known belongs to a C thread. Its Done channel and the watcher belong
// to the process, and not to a test that happens to ask first.
func adopt(parkers ...cParker) (threads []*Thread) {
	unbubbled.Do(func() {
		registry.Lock()
		defer registry.Unlock()
		for _, c := range parkers {
			t := registry.known[c.id()].Value()
			if t == nil {
				t = registerCThread(c)
			}
			threads = append(threads, t)
		}
	})
	return threads
}

func registerCThread(c cParker) *Thread {
	t := register(c).thread
	t.record().ShareWithC()
	if !c.watch() {
		retire(t.ID())
	} else if registry.watched++; registry.watched == 1 {
		go watchCThreads()
	}
	return t
}

// watchCThreads closes Done for C threads, which end without entering Go. It holds an OS thread, and
// so runs only while Go knows a live one.
func watchCThreads() {
	for watching := true; watching; {
		freeze.Bound()
		id := cAwaitDetach()
		registry.Lock()
		retire(id)
		registry.watched--
		watching = registry.watched > 0
		registry.Unlock()
	}
}

// retireCThread is for any thread that is Terminated. A bound goroutine has left the registry by then.
func retireCThread(id uint64) {
	registry.Lock()
	defer registry.Unlock()
	retire(id)
}

// retire needs the registry's lock. Only the first call for a thread has an effect.
func retire(id uint64) {
	if entry, live := registry.live[id]; live {
		thread.Unregister(entry.slot)
		delete(registry.live, id)
		entry.thread.record().Terminate()
	}
}
