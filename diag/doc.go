// Package diag says why a program that uses package parker hangs, and where its threads wait.
//
// Go's own deadlock report is off in a program with cgo, and a wait in C is missing from its block
// profile. In their place this package has a thread dump ([Snapshot], [Handler]), a deadlock search
// ([FindDeadlocks]) and a recorder of parks ([StartRecorder]). Parks that go into C also show in
// go tool trace as the region "parker.Park", with or without this package.
//
// It covers bound goroutines and attached C threads. Plain goroutines are in Go's own profiles.
package diag
