/* parker_stream: C sends messages to goroutines through a port, and reads their bytes from a feed.
 * The Go package stream makes both, and gives C a number for each, which is called its token.
 *
 * These calls are for threads that must not wait, such as an audio callback. If the thread may wait
 * and must lose nothing, or if it is logging and may abort next, call an exported Go function
 * instead: a full port refuses, and Go receives a message only after the post has returned.
 *
 * Any thread may make these calls, also with cancellation enabled, and also in a signal handler
 * that interrupts one of them. They take no lock, allocate nothing, never enter Go, never sleep,
 * are no cancellation points and leave errno as it was. A stream's pages have all been touched when
 * it opens. A call makes at most one system call, and only if a goroutine is waiting for it.
 *
 * A token needs no retain or release, is never 0 and is never valid twice. It takes all 64 bits, so
 * it does not fit a pointer on a 32-bit system. C may use it at any time, even while Go closes the
 * stream. Any number that is not the token of an open stream of the right kind gets PARKER_CLOSED
 * and touches nothing, and so does every token in the child of fork. _Fork and a raw clone run no
 * fork handlers, so make no call in such a child.
 */
#ifndef PARKER_STREAM_H
#define PARKER_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
  PARKER_FULL = -1,     /* there is no room for the message until Go receives earlier ones */
  PARKER_CLOSED = -2,   /* the stream has ended, or the number is not its token */
  PARKER_TOO_LARGE = -3 /* the message or the item is larger than the stream's capacity */
};

/* Copies one message into a port. Returns 0, and then Go receives it whole, once, and after the
 * earlier messages of this thread. Otherwise it has copied nothing, and returns one of the three
 * codes. A size of 0 is a message too, and data may then be NULL. */
int parker_post(uint64_t port, const void *data, size_t size);

/* Ends a port's stream: later posts are refused, and Go gets ErrClosed once it has received the
 * earlier ones. Returns false unless this very call closed the port. */
bool parker_close_port(uint64_t port);

/* Copies up to count items of size bytes each out of a feed, and returns how many, as fread does.
 * It never takes a part of an item, and leaves the rest of the array as it was. The result is
 * negative for PARKER_CLOSED and PARKER_TOO_LARGE, so look at it before you use it as an index.
 *
 * A feed has one reader at a time. A read that overlaps another finds no items. */
ptrdiff_t parker_read(uint64_t feed, void *items, size_t size, size_t count);

#ifdef __cplusplus
}
#endif

#endif
