// Package locks has locks and queues whose waits take a context or a timeout. [Mutex], [RWMutex],
// [BlockingQueue] and [SynchronousQueue] stand in for package sync's locks and for channels. The rest follows
// java.util.concurrent: reentrant and stamped locks, conditions, a semaphore, a latch, a barrier, a phaser and
// a future. There is also a [Once], and a [Synchronizer] for building more.
//
// # Who can wait
//
// A bound thread is a goroutine that parker.Start or parker.Run has tied to an OS thread, or a C thread that
// has attached itself to package parker. Any other goroutine is a plain one. Both wait in the same queues, and
// a plain goroutine costs no OS thread while it does.
//
// A bound thread waits as parker.Park does, so a wait may use up the wake-up that a parker.Unpark left for
// it, or leave one. Thread dumps show what it waits for, which is called its blocker. Only a bound thread has
// an interrupt flag, which parker.Thread.Interrupt sets to ask it to stop waiting. Only a bound thread can own
// a [ReentrantLock] or a [ReentrantRWLock].
//
// # The four forms of a wait
//
// An operation X that may have to wait, such as Lock or Take, comes in four forms:
//
//	X()            waits through interrupts: it waits on, and leaves the flag set
//	TryX()         never waits, and goes ahead of those who do
//	XContext(ctx)  fails with parker.ErrInterrupted or ctx.Err(), even if it need not wait
//	XTimeout(d)    fails with parker.ErrInterrupted or ErrTimeout; d <= 0 makes one attempt
//
// An error means that nothing was acquired, and parker.ErrInterrupted also that the flag was cleared. Misuse
// panics with one of this package's errors and leaves the value as it was.
//
// A cancel that came first wins. If a waiter's context ends before a release, put, take or signal begins, the
// wait returns the context's error, and what was offered goes to the next waiter or stays. A [Future],
// though, gives its result as soon as it has one; docs/guarantees.md has the finer exceptions. The waiter of a
// lock, a [Semaphore] or a Synchronizer may also fail if its context ends just after the release. A context
// that closes its Done channel without giving an error counts as context.Canceled.
//
// # Memory order
//
// A release happens before every later acquire: an unlock before the next lock, a put before its take, and
// each count-down and the end of a Future or a Once before the return of those who wait. Readers are not
// ordered against each other, so the race detector reports a write made under a read lock.
//
// # Zero values and reuse
//
// Zero values are ready to use, except for [Condition], [CyclicBarrier] and [Synchronizer]. They are
// [Barging], which means that a newcomer may go ahead of those who wait. No value may be copied after first
// use. The last user of a Mutex, an RWMutex or a queue may clear or reuse its memory. The others must not be
// overwritten, because a release still reads them after the next holder is in, and a thread dump may read a
// reentrant lock that has been released.
//
// The rule for testing/synctest bubbles is in the module's docs/limits.md.
package locks
