package thread

import "github.com/go-parker/parker/internal/reason"

// A Binding is the calls into parker.c. It is the one place where a lower package calls a higher one,
// and cgo forces it: only the root package, which holds the C file, can name its functions.
type Binding interface {
	// Park is parker_park on the caller's own Parker.
	Park(w *Words, absolute bool, time int64) (reason.Reason, Branch)
	// Unpark is parker_unpark.
	Unpark(w *Words)
	// WakeSleeper follows a store to Permit or Canceled.
	WakeSleeper(w *Words)
	// Now reads the clock of Words.SleptAt.
	Now() int64

	// Slot reads the calling thread's slot number, which is at SlotAddress.
	Slot() uint32
	SlotAddress() uintptr
	// Adopt gives a slot to the calling thread, which attached itself in C.
	Adopt() *Record
}

var binding Binding

// Bind is called once, before anything else in this package.
func Bind(b Binding) {
	binding = b
	locateSlot()
}

// Now reads the clock of Words.SleptAt, in nanoseconds.
func Now() int64 { return binding.Now() }
