package thread

// A Shared is a Held that threads can also hold for reading, as their ReadLocks tell.
type Shared interface {
	Held
	// Queue lists the bound threads that wait for it, longest first. None gets it before those ahead.
	Queue() []Queued
	// IsLetGoFor reports whether a thread with this blocker has given up its holds for the wait. They
	// stay in its ReadLocks meanwhile.
	IsLetGoFor(blocker any) bool
}

// Queued is a thread in the queue of a Shared.
type Queued struct {
	ID    uint64
	Reads bool
}
