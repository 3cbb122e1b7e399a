// Package classic holds the textbook locks that lead up to the queued synchronizer. They are for
// reading and measuring; use package locks in programs. Each fixes something in the one before:
//
//  1. [SpinLock] excludes, but in no order, and burns CPU.
//  2. [TicketLock] adds order, and still burns CPU.
//  3. [HandoffLock] sleeps, but is idle while the next owner wakes up.
//  4. [FIFOMutex] lets the first waiter take the lock for itself, but queues everyone.
//  5. [RandomLock] lets newcomers barge, and gives up order.
//
// The queued synchronizer joins the last two: newcomers may barge, waiters keep their order, and any
// of them may give up.
//
// Every lock here is a sync.Locker with no owner, works from bound threads and plain goroutines, and
// waits through interrupts. Zero values are unlocked. Unlocking a free lock panics with
// locks.ErrNotHeld.
package classic
