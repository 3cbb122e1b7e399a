// Package executor makes calls on one OS thread, for OpenGL, GUI toolkits, SQLite handles, Python,
// ptrace and whatever else keeps its state in a thread.
//
// [New] starts a thread, and [Main] uses the process's main thread. Any goroutine, bound thread or C
// callback may then use [Executor.Do] or [Call], which wait for the call, or [Submit], which does not.
// Calls run one at a time, in the order in which they were queued. What a caller wrote before its call
// is visible to that call and all later ones, and what a call wrote is visible to whoever has its result.
//
// # Cancellation
//
// A context that ends while its call is queued withdraws the call. Nothing stops a call that has begun,
// except the function itself: the example of [Call] shows how to abort C code without harming the next
// call. Each call begins with the thread's interrupt flag clear.
//
// # testing/synctest
//
// An executor that is made in a bubble belongs to it, like a channel: close it there, and use it nowhere
// else. Use from outside any bubble panics, and use from a second bubble is a fatal error of the runtime.
// One that is made outside serves Do and Call from bubbles too. Their clocks stand still meanwhile,
// and the function, which runs outside, must leave the bubble's channels and contexts alone.
package executor
