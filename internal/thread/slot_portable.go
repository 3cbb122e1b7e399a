//go:build !linux || android || !(amd64 || arm64) || purego

package thread

// CurrentCallsC reports whether Current makes a cgo call in this build.
const CurrentCallsC = true

func locateSlot() {}

// Slot returns the calling thread's slot number.
func Slot() uint32 { return binding.Slot() }
