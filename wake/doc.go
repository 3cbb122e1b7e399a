// Package wake lets C code wake goroutines without calling into Go.
//
// It replaces the usual exported callback, cgo.Handle and channel. The C thread never waits for Go's
// scheduler or garbage collector, and a waiting goroutine holds no OS thread.
//
//	To say                              Make a      C calls
//	"here is the result"                Completion  parker_complete
//	"here is the result, with bytes"    Completion  parker_complete_bytes
//	"there is more to look at"          Event       parker_notify
//
// A [Completion] or an [Event] has a token, a 64-bit number that stands for it in C. Pass the token to C with
// the request, and then call Wait. C may use the token from any thread, and at any later time: a token that
// is used up is refused. parker_complete and parker_notify are safe even on a real-time thread or in a signal
// handler. The calls are declared in parker_wake.h, which this command copies into your package:
//
//	install -m 644 "$(go list -f '{{.Dir}}' github.com/go-parker/parker/wake)/parker_wake.h" .
//
// A C call that returns true synchronizes before the end of the wait that it ends, as do [Event.Notify] and
// [Completion.Complete].
//
// # Costs
//
// Importing the package starts nothing. The first token opens an eventfd on Linux, an event on Windows and
// a pipe elsewhere, which stays open and is not inherited by other programs. Code that closes it can make
// waits hang with no message, so mark unknown descriptors close-on-exec instead of closing them.
//
// One goroutine, which sleeps on an OS thread of its own, serves all waiters. It ends when every completion
// that was waited for has its result and every event that was waited for is closed. C's copy of the bytes
// of a completion that nobody waits for is freed as further tokens are made, usually within a few dozen.
// The table of tokens never shrinks.
//
// For use in a testing/synctest bubble, see docs/limits.md in the module's source.
package wake
