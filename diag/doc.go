// Package diag says why a program that uses this module hangs, and where it waits.
//
// Go's own deadlock report is off in a program with cgo, and a wait in C is missing from its block
// profile. This package has three tools in their place:
//
//   - A thread dump says what everyone is waiting for. [Snapshot] takes one, and [DumpOnSignal] and
//     [Handler] let you ask a running program for one.
//   - [FindDeadlocks] finds threads that wait for each other in a cycle.
//   - [StartRecorder] keeps a history of parks.
//
// A thread, here, is one that has a Parker: a goroutine that [parker.Start] or [parker.Run] has bound to
// an OS thread, or a C thread that has called parker_attach. A park is its sleep on that Parker, and the
// park's blocker is the value that says what it waits for, such as a lock. Every other goroutine is called
// ordinary. Only the dump shows those, and only while they wait in a call of this module.
//
// Parks that go into C also show in go tool trace as the region "parker.Park", with or without this
// package. docs/diagnostics.md is a guide to reading the output, and docs/limits.md has the rule for
// testing/synctest.
package diag
