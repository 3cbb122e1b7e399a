package locks

import (
	"errors"
	"fmt"

	"github.com/go-parker/parker/internal/waiter"
)

var (
	// ErrTimeout is returned by a timed wait whose time is up. os.IsTimeout reports true for it.
	ErrTimeout = waiter.ErrTimeout

	// ErrNotHeld is the panic value of an unlock, a wait or a signal without the lock.
	ErrNotHeld = errors.New("locks: the caller does not hold the lock: lock it first, and unlock it once for each lock")

	// ErrOverflow is the panic value when a count of holds or permits would leave its range.
	ErrOverflow = errors.New("locks: too many holds or permits to count: look for an acquire or a release without its partner")

	// ErrUpgrade refuses the write lock to a thread that holds only the read lock, which would
	// otherwise wait for itself.
	ErrUpgrade = errors.New("locks: a reader cannot take the write lock: release the read lock first")

	// ErrClosed says that a queue is closed, and for a taker that it is empty too.
	ErrClosed = errors.New("locks: the queue is closed: close it after the last put, or use a form that returns the error")

	// ErrInvalidArgument is wrapped by the panic value for a negative count and other bad arguments.
	ErrInvalidArgument = waiter.ErrInvalidArgument
)

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalidArgument, fmt.Sprintf(format, args...))
}

func checkCount(n int) {
	if n < 0 {
		panicNegative(n)
	}
}

func panicNegative(n int) { panic(invalid("the count %d is negative: pass zero or more", n)) }

// must is for a wait without a limit, which can fail only through misuse.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
