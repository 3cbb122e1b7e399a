package locks

import "strconv"

// Fairness says whether a newcomer may go ahead of those who wait. Either way, those who wait are
// served in order, and the Try forms go ahead.
type Fairness int

const (
	// Barging lets a newcomer take what is free. It is much faster under contention, because the
	// lock is not idle while a waiter wakes up, but only [Mutex] and [RWMutex] bound how long that
	// waiter waits.
	Barging Fairness = iota

	// Fair sends a newcomer to the end of the queue.
	Fair
)

// String returns the name of the constant.
func (f Fairness) String() string {
	switch f {
	case Barging:
		return "Barging"
	case Fair:
		return "Fair"
	}
	return "Fairness(" + strconv.Itoa(int(f)) + ")"
}

func (f Fairness) isFair() bool {
	if f != Barging && f != Fair {
		panic(invalid("unknown %v: use locks.Barging or locks.Fair", f))
	}
	return f == Fair
}
