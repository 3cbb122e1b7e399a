// Package parker is Java's LockSupport for Go, on HotSpot's Parker written in C.
//
// [Start] and [Run] bind a goroutine to an OS thread, which makes it a [Thread]. A goroutine that is not
// bound is called plain. Each Thread owns one permit, a flag that is there or not. [Unpark] provides
// the permit, from anywhere. [Park] takes it, and sleeps on a condition variable in C if it is not
// there. An Unpark that comes first is therefore never lost, and permits do not add up. A park may
// also return for no reason, so park in a loop on a condition of your own.
//
// C threads share the same Parkers through parker.h, and wake Go without entering the Go runtime.
//
// Many jobs need no Thread of your own. C wakes plain goroutines with package wake, and exchanges bytes
// with them through package stream. Package executor makes calls on one thread. Between goroutines, use
// a channel, or package locks or native.
//
// # Memory order
//
// A call of Unpark or [Thread.Interrupt] happens before the return of the park that takes its
// permit. An Interrupt happens before any call that reports the flag it set. Everything a thread
// does happens before [Thread.Done] is closed.
//
// # Limits
//
// A thread that sleeps in C counts against GOMAXPROCS until the runtime notices, so with a small
// GOMAXPROCS other goroutines can be delayed by milliseconds. The module's docs/limits.md has the
// other limits, and the rule for testing/synctest.
package parker
