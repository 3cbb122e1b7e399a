// Package parker is Java's LockSupport for Go, on HotSpot's Parker written in C.
//
// A goroutine that [Start] or [Run] has bound to an OS thread is a [Thread] and owns one permit.
// [Unpark] provides the permit, from anywhere. [Park] takes it, and sleeps on a pthread condition
// variable if it is not there. An Unpark that comes first is therefore never lost, and permits do
// not add up. A park may also return for no reason, so park in a loop on a condition of your own.
//
// C threads share the same Parkers through parker.h, and wake Go without entering the Go runtime.
//
// Many jobs need no Thread of your own. For C to wake ordinary goroutines, use package wake; for calls
// onto one thread, package executor; and between goroutines a channel, or package locks or native.
//
// # Memory order
//
// A call of Unpark or [Thread.Interrupt] happens before the return of the park that takes its
// permit. An Interrupt happens before any call that reports the flag it set. Everything a thread
// does happens before [Thread.Done] is closed.
//
// The race detector sees these edges. It also takes every cgo call for synchronisation, and so can
// miss a real race between threads that park.
//
// # Limits
//
// A thread that sleeps in C keeps its scheduler slot (P) until the runtime takes it back, so with a
// small GOMAXPROCS other goroutines can be delayed by milliseconds.
//
// Go's own deadlock report is off in a program with cgo; package diag has one. An iter.Pull iterator
// must be made and used on the same side of a call of Run, or the runtime ends the program.
//
// For testing/synctest, a park is not durably blocked and runs on the real clock. The [Thread.Done]
// channel of a goroutine that was bound in a bubble belongs to that bubble; a C thread's never does.
package parker
