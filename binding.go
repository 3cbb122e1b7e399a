package parker

/*
#cgo CFLAGS: -std=c11 -DPARKER_BINDING
#cgo !windows CFLAGS: -pthread
#cgo !windows LDFLAGS: -pthread
#cgo noescape parker_binding_enter
#cgo nocallback parker_binding_enter
#cgo noescape parker_binding_list
#cgo nocallback parker_binding_list
#cgo nocallback parker_binding_slot
#cgo nocallback park_at
#cgo nocallback unpark_at
#cgo nocallback wake_at
#include "binding.h"

// The hot calls take an address, because cgo checks every pointer argument for Go pointers.
static int park_at(uintptr_t p, bool is_absolute, int64_t time) {
  return parker_binding_park((parker_t *)p, is_absolute, time);
}
static void unpark_at(uintptr_t p) { parker_unpark((parker_t *)p); }
static void wake_at(uintptr_t p) { parker_binding_wake((parker_t *)p); }
*/
import "C"

import (
	"runtime"
	"syscall"
	"time"
	"unsafe"

	"github.com/go-parker/parker/internal/bubble"
	"github.com/go-parker/parker/internal/freeze"
	"github.com/go-parker/parker/internal/thread"
)

// This file holds every call into C. binding.h and parker.h document them.

// cParker is a parker_t*.
type cParker struct{ p *C.parker_t }

// Each line fails to compile unless the two numbers in it are equal.
var (
	_ = [1]int{}[unsafe.Offsetof(thread.Words{}.Permit)-C.PARKER_AT_PERMIT]
	_ = [1]int{}[unsafe.Offsetof(thread.Words{}.MaySleep)-C.PARKER_AT_MAY_SLEEP]
	_ = [1]int{}[unsafe.Offsetof(thread.Words{}.Mode)-C.PARKER_AT_MODE]
	_ = [1]int{}[unsafe.Offsetof(thread.Words{}.Interrupted)-C.PARKER_AT_INTERRUPTED]
	_ = [1]int{}[unsafe.Offsetof(thread.Words{}.Canceled)-C.PARKER_AT_CANCELED]
	_ = [1]int{}[unsafe.Offsetof(thread.Words{}.State)-C.PARKER_AT_STATE]
	_ = [1]int{}[unsafe.Offsetof(thread.Words{}.CurIndex)-C.PARKER_AT_CUR_INDEX]
	_ = [1]int{}[unsafe.Offsetof(thread.Words{}.Sleeps)-C.PARKER_AT_SLEEPS]
	_ = [1]int{}[unsafe.Offsetof(thread.Words{}.SleptAt)-C.PARKER_AT_SLEPT_AT]
	_ = [1]int{}[thread.SlotNone-C.PARKER_SLOT_NONE]
	_ = [1]int{}[thread.SlotUnseen-C.PARKER_SLOT_UNSEEN]
	_ = [1]int{}[Adaptive-C.PARKER_ADAPTIVE]
	_ = [1]int{}[thread.Adaptive-C.PARKER_ADAPTIVE]
	_ = [1]int{}[Waiting-C.PARKER_WAITING]
	_ = [1]int{}[TimedWaiting-C.PARKER_TIMED_WAITING]
	_ = [1]int{}[Terminated-C.PARKER_TERMINATED]
	_ = [1]int{}[Interrupted-C.PARKER_INTERRUPTED]
	_ = [1]int{}[Unparked-C.PARKER_UNPARKED]
	_ = [1]int{}[TimedOut-C.PARKER_TIMED_OUT]
	_ = [1]int{}[Spurious-C.PARKER_SPURIOUS]
)

func init() {
	C.parker_binding_mark_first_thread()
	thread.Bind(&cBinding{})
}

// cBinding is the calls that package thread makes.
type cBinding struct{}

func (*cBinding) Park(w *thread.Words, absolute bool, when int64) (Reason, thread.Branch) {
	freeze.Bound()
	result := C.park_at(address(w), C.bool(absolute), C.int64_t(when))
	// On Windows Go reads its own copy of the wall clock, which under Wine can be a tick behind.
	for runtime.GOOS == "windows" && absolute && result%256 == C.PARKER_TIMED_OUT &&
		time.Now().UnixMilli() < when && !bubble.Inside() {
		result = C.park_at(address(w), false, 1)
	}
	return Reason(result % 256), thread.Branch(result / 256)
}

func (*cBinding) Unpark(w *thread.Words)      { C.unpark_at(address(w)) }
func (*cBinding) WakeSleeper(w *thread.Words) { C.wake_at(address(w)) }
func (*cBinding) Now() int64                  { return int64(C.parker_binding_now()) }
func (*cBinding) Slot() uint32                { return uint32(C.parker_binding_slot()) }
func (*cBinding) SlotAddress() uintptr        { return uintptr(C.parker_binding_slot_address()) }
func (*cBinding) Adopt() *thread.Record       { return adoptCaller().record() }

func address(w *thread.Words) C.uintptr_t { return C.uintptr_t(uintptr(unsafe.Pointer(w))) }

func cSetSlot(slot uint32) { C.parker_binding_set_slot(C.uint32_t(slot)) }
func cCurrent() cParker    { return cParker{C.parker_current()} }
func cAwaitDetach() uint64 { return uint64(C.parker_binding_await_detach()) }
func cOnFirstThread() bool { return bool(C.parker_binding_on_first_thread()) }

func (t *Thread) c() cParker { return cFromPointer(unsafe.Pointer(t.record().Words())) }

func cFromPointer(p unsafe.Pointer) cParker { return cParker{(*C.parker_t)(p)} }

func cEnter(name string, mode Mode) (cParker, error) {
	text := (*C.char)(unsafe.Pointer(unsafe.StringData(name)))
	p, errno := C.parker_binding_enter(text, C.size_t(len(name)), C.parker_mode_t(mode))
	if p == nil {
		if runtime.GOOS == "windows" {
			errno = syscall.ENOMEM // the one cause there, whose number cgo takes for a Win32 error's
		}
		return cParker{}, errno
	}
	return cParker{p}, nil
}

// cAttached returns the threads attached in C, each with a reference for the caller to release.
func cAttached() []cParker {
	var parkers []cParker
	for {
		buffer := (**C.parker_t)(unsafe.Pointer(unsafe.SliceData(parkers)))
		count := int(C.parker_binding_list(buffer, C.size_t(len(parkers))))
		if count <= len(parkers) {
			return parkers[:count]
		}
		parkers = make([]cParker, 2*count)
	}
}

func (c cParker) pointer() unsafe.Pointer { return unsafe.Pointer(c.p) }
func (c cParker) words() *thread.Words    { return (*thread.Words)(c.pointer()) }
func (c cParker) leave() bool             { return bool(C.parker_binding_leave(c.p)) }
func (c cParker) watch() bool             { return bool(C.parker_binding_watch(c.p)) }
func (c cParker) retain()                 { C.parker_retain(c.p) }
func (c cParker) release()                { C.parker_release(c.p) }
func (c cParker) id() uint64              { return uint64(C.parker_binding_identity(c.p).id) }

func (c cParker) identity() thread.Identity {
	identity := C.parker_binding_identity(c.p)
	name := unsafe.Slice((*byte)(unsafe.Pointer(identity.name)), identity.name_length)
	return thread.Identity{ID: uint64(identity.id), Name: string(name), KernelID: uint64(identity.kernel_id)}
}
