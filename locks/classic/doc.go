// Package classic holds five textbook locks that lead up to the design of package locks. They are for reading
// and measuring, so use package locks in programs. Each fixes something in the one before:
//
//  1. [SpinLock] excludes, but serves its waiters in no order, and they keep their CPUs busy.
//  2. [TicketLock] serves them in order, but they still keep their CPUs busy.
//  3. [HandoffLock] lets them park, which is to sleep until woken, but is idle while the next holder wakes up.
//  4. [FIFOMutex] lets the first waiter take the lock for itself, but queues every caller.
//  5. [RandomLock] lets a newcomer barge, which is to go ahead of the waiters, but gives up all order.
//
// Package locks joins the last two: newcomers may barge, waiters keep their order, and any of them may give up.
//
// Every lock here is a sync.Locker that any goroutine may lock or unlock, and its zero value is unlocked.
// Interrupting a thread of package parker does not end its wait. Unlocking a free lock panics with
// locks.ErrNotHeld.
package classic
