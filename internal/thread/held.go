package thread

// A Held is something that threads can wait for, and that tells which thread has it: a lock, a future
// that is being run, an executor. Such a type implements it through an unexported twin, and anyone may
// call it at any time.
type Held interface {
	// Object returns the value that the user knows.
	Object() any
	// Owner returns the ID of the one thread that has it, or 0.
	Owner() uint64
}

// SetAwaited says what the thread waits for, or with nil that it has stopped. That differs from the
// blocker after a signal, which moves a sleeper from a condition to its lock.
func (r *Record) SetAwaited(h Held) {
	r.waitingMu.Lock()
	r.awaited = h
	r.waitingMu.Unlock()
}

// Awaited returns the value from SetAwaited.
func (r *Record) Awaited() Held {
	r.waitingMu.Lock()
	defer r.waitingMu.Unlock()
	return r.awaited
}

// Trim lets go of the locks that the thread once held, so that an idle thread keeps none from the
// garbage collector.
func (r *Record) Trim() {
	r.owned.trim()
	r.readHolds.trim()
}
