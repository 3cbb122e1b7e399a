// Package redirect lets package executor take part in the life of a Future that it has queued. Users have
// no need of that, so locks does not export it.
package redirect

// Hooks are what a Future tells its executor.
type Hooks struct {
	// Interrupt is called, under the Future's mutex, where Cancel(true) would interrupt the task's thread.
	// That thread may be in another call by then.
	Interrupt func()
	// Reset is called when RunAndReset has left the Future to be run again.
	Reset func()
}

// Future gives hooks to a new *locks.Future. Package locks sets this variable.
var Future func(future any, hooks *Hooks)
