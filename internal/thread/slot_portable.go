//go:build !linux || android || !(amd64 || arm64) || purego

package thread

// CurrentCallsC reports whether Current makes a cgo call in this build.
const CurrentCallsC = true

var loadSlot func() uint32

// UseSlot tells this package how C reaches the calling thread's slot.
func UseSlot(_ func() uintptr, load func() uint32) { loadSlot = load }

// Slot returns the calling thread's slot number.
func Slot() uint32 { return loadSlot() }
