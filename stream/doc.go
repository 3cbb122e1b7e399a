// Package stream moves data between goroutines and C threads that must not wait, such as an audio
// callback, a device driver's thread or a signal handler.
//
// A [Port] carries messages from C to Go, and a [Feed] carries bytes from Go to C. Each is a buffer of a
// fixed size, which C knows by a number, its token. C passes the token to parker_post or parker_read.
// Those calls take no lock and never enter Go, so neither the garbage collector nor the scheduler can
// hold them up. They are declared in parker_stream.h, which this command copies into your package:
//
//	install -m 644 "$(go list -f '{{.Dir}}' github.com/go-parker/parker/stream)/parker_stream.h" .
//
// C may go on using a token during and after Close, and is then told that the stream is closed. What a
// thread or goroutine did before it posted or wrote some data is visible to whoever receives or reads it.
//
// # When to keep a callback
//
// A callback here is a Go function that is exported to C. Keep it if C must slow down when Go falls
// behind: a full port refuses the message, where a callback can wait. Keep it for log lines, because the
// last message before an abort may never be received. And keep it if C needs an answer before it goes on.
//
// # Costs and limits
//
// Importing the package starts nothing, and an idle stream uses no CPU time. A stream takes all of its
// capacity from the C heap when it is made, and holds it until it is closed, reachable or not. Waiting
// goroutines are woken through package wake, whose costs apply.
//
// In the child of a fork every token is refused, and the parent's streams carry on. Two copies of the
// package in one process, as in two shared libraries, refuse each other's tokens. For testing/synctest,
// see docs/limits.md in the repository.
package stream
