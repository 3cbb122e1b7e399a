// Package wake lets C wake ordinary goroutines, with no thread for each, no lock and no callback.
//
// Make a [Completion] for one result that C will give later, or an [Event] for "there is more to
// look at". Hand its token to C, which passes it to parker_complete or parker_notify from any thread,
// even a real-time one or a signal handler. Both are declared in parker_wake.h, which this command
// copies into your package:
//
//	install -m 644 "$(go list -f '{{.Dir}}' github.com/go-parker/parker/wake)/parker_wake.h" .
//
// A call of either that returns true synchronizes before the end of the wait that it ends, as do
// [Event.Notify] and [Completion.Complete].
//
// # Costs
//
// Importing the package starts nothing. The first token opens one descriptor (two where there is no
// eventfd), which stays open and is closed on exec. Code that closes it can make waits hang with no
// message, so mark unknown descriptors close-on-exec instead of closing them. One goroutine, which sleeps on an OS thread of its
// own, serves all waiters. It ends when every completion that was waited for has its result and every
// event that was waited for is closed. The table of tokens keeps the size of its busiest moment.
//
// # Testing with synctest
//
// Events and completions may be made and used inside and outside testing/synctest bubbles. Waiting for
// C is like I/O: it does not block durably, so the bubble's clock stands still. Neither does a receive
// from [Event.C] or [Completion.Done]. But until the token of a value made in a bubble has been asked
// for, C cannot reach it; Wait then blocks durably, and only that bubble may wake it or ask for the
// token. So call Token in the bubble before you hand the value to a goroutine or executor outside.
package wake
