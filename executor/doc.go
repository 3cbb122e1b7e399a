// Package executor makes calls on one OS thread, for OpenGL, GUI toolkits, SQLite handles, Python,
// ptrace and whatever else keeps its state in a thread.
//
// [New] starts a thread, [Main] uses the process's main thread, and [Host] shares a thread with a
// toolkit's event loop. Any goroutine or C callback may then make calls. [Executor.Do] and [Call] wait
// for the call to end, [Submit] returns a Future of its result, and [Executor.Post] only queues it.
//
// Calls begin in the order in which they were queued, and run one at a time. What a caller wrote before
// its call is visible to that call and all later ones, and what a call wrote is visible to whoever has
// its result.
//
// # Cancellation
//
// A context that ends while its call is queued withdraws the call. Nothing stops a call that has begun,
// except the function itself: the example of [Call] shows how to abort C code without harming the next
// call.
//
// A bound thread is one that has a [parker.Thread], and with it an interrupt flag. An executor's thread
// is bound, and each call begins with the flag clear. Callers need not be bound.
//
// For tests that use testing/synctest, see docs/limits.md in the repository.
package executor
