// Package redirect lets package executor decide when the interrupt of a Future's Cancel reaches its
// thread, which may be in another call by then. Users have no need of that, so locks does not export it.
package redirect

// Interrupt has Cancel(true) of a new *locks.Future call to, where it would interrupt the task's thread.
// to is called under the Future's mutex. Package locks sets this variable.
var Interrupt func(future any, to func())
