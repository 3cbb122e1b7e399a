package locks

import "github.com/go-parker/parker/internal/waiter"

// A waiter queues in one of three ways.
//
//	queue      used by                         why
//	waitQueue  ReentrantLock, ReentrantRWLock  It is Java's: joining takes no lock, and a woken waiter
//	           StampedLock, Semaphore          tries for itself, so that any rule can be built on it.
//	           CountDownLatch, Synchronizer    A release reads the queue after it has freed the lock.
//	gate       Mutex, RWMutex                  A line, with flags in the state word that say whether to
//	                                           wake it. So the last user may reuse the lock's memory.
//	line       Condition; the two queues,      The waker decides under a mutex who is served, so nobody
//	           through a handOff; Future,      can get in between. A wait allocates nothing.
//	           Once, Phaser and CyclicBarrier,
//	           through an opening
//
// A context that ended before a release began must win. In a line the waker sees to that, by passing over
// such a waiter. In the other two the waiter does: see keepUnlessCanceled.

// These limits never change, so every call can share them.
var noLimit, oneAttempt = waiter.Forever(), waiter.Timeout(0)

// keepUnlessCanceled follows an acquire that returned err. A waiter looks at its context before it tries,
// but a cancel and a release can both come between the two. So it looks again, and may give back what it got.
func keepUnlessCanceled(err error, limit *waiter.Limit, giveBack func()) error {
	if err == nil && limit.IsCanceled() {
		giveBack()
		return limit.Err()
	}
	return err
}

func never() bool { return false }
