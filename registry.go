//go:build cgo && !windows

package parker

import (
	"cmp"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"unsafe"
	"weak"

	"github.com/go-parker/parker/internal/thread"
)

// The registry gives each C Parker one Thread.
var registry = struct {
	sync.Mutex
	live     map[uint64]*Thread              // by ID
	cThreads map[uint64]*Thread              // the live ones that attached in C
	known    map[uint64]weak.Pointer[Thread] // the terminated too, while anything can compare them
	watching bool                            // watchCThreads is running
}{
	live:     map[uint64]*Thread{},
	cThreads: map[uint64]*Thread{},
	known:    map[uint64]weak.Pointer[Thread]{},
}

// Threads returns the threads that have not terminated, C threads included, oldest first.
func Threads() []*Thread {
	for _, c := range cAttached() {
		FromC(c.pointer())
		c.release()
	}
	registry.Lock()
	threads := slices.Collect(maps.Values(registry.live))
	registry.Unlock()
	threads = slices.DeleteFunc(threads, func(t *Thread) bool { return t.State() == Terminated })
	slices.SortFunc(threads, func(a, b *Thread) int { return cmp.Compare(a.ID(), b.ID()) })
	return threads
}

// CPointer returns t's parker_t*, for the calls of parker.h. It is valid while t is reachable (see
// runtime.KeepAlive), or from parker_retain until parker_release. A nil thread gives nil.
func (t *Thread) CPointer() unsafe.Pointer {
	if t == nil {
		return nil
	}
	t.race.shareWithC()
	return t.c.pointer()
}

// FromC returns the thread of a valid parker_t*, the same *Thread every time, or nil for nil. The
// Thread holds a reference of its own, so the caller may release the pointer afterwards.
func FromC(p unsafe.Pointer) *Thread {
	if p == nil {
		return nil
	}
	registry.Lock()
	defer registry.Unlock()
	return lookUp(cFromPointer(p))
}

// lookUp finds or makes the Thread of c. A goroutine is registered before its pointer gets out, so
// a live Parker that is not known belongs to a C thread.
func lookUp(c cParker) *Thread {
	if t := registry.known[c.id()].Value(); t != nil {
		return t
	}
	t := newThread(c)
	t.race.shareWithC()
	registry.cThreads[t.ID()] = t
	if t.State() == Terminated {
		retire(t)
	} else if !registry.watching {
		registry.watching = true
		go watchCThreads()
	}
	return t
}

func newThread(c cParker) *Thread {
	c.retain()
	id := c.id()
	t := &Thread{c: c, name: c.name(), done: make(chan struct{})}
	if t.name == "" {
		t.name = "Thread-" + strconv.FormatUint(id, 10)
	}
	t.record.ID, t.record.Public, t.record.Words = id, t, c.words()
	t.slot = thread.Register(&t.record)
	registry.live[id] = t
	registry.known[id] = weak.Make(t)
	runtime.AddCleanup(t, forget, c)
	return t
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
	t := newThread(c)
	cSetSlot(t.slot)
	return t
}

// adoptCaller serves the first Current in a callback from an attached C thread.
func adoptCaller() *thread.Record {
	registry.Lock()
	defer registry.Unlock()
	t := lookUp(cCurrent())
	cSetSlot(t.slot)
	return &t.record
}

// abandonSlot is for a slot number that is stuck on an OS thread. It stays empty for ever, so that the
// goroutines that run there next are plain.
func abandonSlot(t *Thread) {
	registry.Lock()
	defer registry.Unlock()
	thread.Abandon(t.slot)
	t.slot = thread.Register(&t.record)
}

// unregister ends t, whose OS thread has given up its slot. Only the first call has an effect.
func unregister(t *Thread) {
	registry.Lock()
	defer registry.Unlock()
	retire(t)
}

func retire(t *Thread) {
	if t.slot == thread.SlotNone {
		return
	}
	thread.Unregister(t.slot)
	t.slot = thread.SlotNone
	delete(registry.live, t.ID())
	delete(registry.cThreads, t.ID())
	t.race.release()
	t.record.Words.State.Store(thread.Terminated)
	close(t.done)
}

// watchCThreads closes Done for C threads, which end without entering Go. It holds an OS thread,
// and so runs only while Go knows a live one. A thread is Terminated before its detach is counted,
// so one that a scan misses ends the next wait.
func watchCThreads() {
	for detaches := uint64(0); retireEndedCThreads(); {
		detaches = cAwaitDetach(detaches)
	}
}

func retireEndedCThreads() (someLive bool) {
	registry.Lock()
	defer registry.Unlock()
	for _, t := range registry.cThreads {
		if t.State() == Terminated {
			retire(t)
		}
	}
	registry.watching = len(registry.cThreads) > 0
	return registry.watching
}
