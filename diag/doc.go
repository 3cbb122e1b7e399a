// Package diag says why a program that uses this module hangs, and where it waits.
//
// Go's own deadlock report is off in a program with cgo, and a wait in C is missing from its block
// profile. In their place this package has a thread dump ([Snapshot], [DumpOnSignal], [Handler]), a
// deadlock search ([FindDeadlocks]) and a recorder of parks ([StartRecorder]). Parks that go into C also
// show in go tool trace as the region "parker.Park", with or without this package.
//
// All of them cover bound goroutines and attached C threads. The dump also lists the ordinary
// goroutines that wait in a call of this module.
package diag
