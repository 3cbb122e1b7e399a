//go:build linux && !android && (amd64 || arm64) && !purego

package thread

import "runtime"

// CurrentCallsC reports whether Current makes a cgo call in this build.
const CurrentCallsC = false

// slotOffset leads from the thread pointer to the slot.
var slotOffset uintptr //nolint:unused // Slot reads it

func locateSlot() {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	slotOffset = binding.SlotAddress() - threadPointer()
}

// Slot returns the calling thread's slot number.
//
// It is assembly, which the runtime never preempts.
func Slot() uint32

func threadPointer() uintptr
