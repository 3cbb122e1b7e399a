// Package locks has locks and queues whose waits take a context or a timeout. [Mutex], [RWMutex],
// [BlockingQueue] and [SynchronousQueue] stand in for sync's locks and for channels. The rest is the
// java.util.concurrent family on the Parker: reentrant and stamped locks, conditions, a semaphore, a latch,
// a barrier, a phaser, a future, a once, and [Synchronizer] for building more.
//
// # The four forms
//
// Every blocking operation X comes in four forms:
//
//	X()                waits through interrupts, and leaves the flag set
//	TryX() bool        never waits, and goes ahead of the queue even when fair
//	XContext(ctx)      fails with parker.ErrInterrupted or ctx.Err(), even if it need not wait
//	XTimeout(d)        fails with parker.ErrInterrupted or ErrTimeout; d <= 0 is one attempt
//
// An error means that nothing was acquired, and parker.ErrInterrupted that the flag was cleared.
// Misuse panics with one of this package's errors and leaves the value as it was.
//
// # Who can wait
//
// A bound thread sleeps on its C Parker with the lock as its blocker, and so a wait may use up its
// permit or leave one. A plain goroutine waits in the same queue and costs no OS thread.
// [ReentrantLock] and [ReentrantRWLock] need an owner, and panic with parker.ErrNotBound on a plain
// goroutine; everything else works from any goroutine.
//
// # testing/synctest
//
// A plain goroutine that waits in a bubble is durably blocked and runs on the bubble's clock. As with a
// channel made in the bubble, it is a fatal error to wake it from outside. A waiter outside may be woken
// from inside, and a value that nobody waits on belongs to no bubble. A bound thread's wait is never
// durably blocked, so the bubble's clock stands still during it.
//
// # Memory order
//
// A release happens before every later acquire: an unlock before the next lock, a put before its
// take, each count-down and the end of a future or a once before the return of those who wait. Readers
// are not ordered against each other, so the race detector reports a write made under a read lock.
//
// Zero values are ready to use, and barging, except for [Condition], [CyclicBarrier] and
// [Synchronizer]. No value may be copied after first use. The last user of a [Mutex], an [RWMutex] or
// a queue may clear or reuse it. The others must not be overwritten: as in Java, a release still reads
// the queue after the next holder is in, and a thread dump may read a reentrant lock that a thread has
// released.
package locks
