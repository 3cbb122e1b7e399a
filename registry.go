//go:build cgo && !windows

package parker

import (
	"cmp"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"weak"

	"github.com/go-parker/parker/internal/thread"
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
