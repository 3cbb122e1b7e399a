/* parker_wake: C wakes goroutines without calling into Go.
 *
 * Go makes a Completion (one result) or an Event ("there is more") with package wake, and gives C
 * its token. C passes the token to one of these calls, from any thread. What that thread wrote
 * before a call that returned true is visible after the wait that the call ends.
 *
 * A token is a 64-bit number, so it does not fit a void * on 32-bit systems. It needs no release,
 * is never 0 and is never valid twice. Any other number is refused and touches nothing: a token
 * that is used up, a token of another copy of this library, and every token in the child of fork.
 * _Fork and a raw clone run no fork handlers, so make no call in such a child.
 *
 * No call enters Go, is a cancellation point or changes errno. parker_notify and parker_complete
 * are also safe in signal handlers and on real-time threads: they take no lock, allocate nothing
 * and never sleep. They make at most one system call, and only if the Go side is asleep.
 *
 * A thread that is stopped inside one of those two delays no other call. If it has stored its
 * result, the next attempt to complete that token passes the result on. Only for the few
 * instructions between winning a completion and storing the result does the waiter depend on it.
 *
 * Copy this header into your package; the code comes with the Go package. An old copy keeps
 * working.
 */
#ifndef PARKER_WAKE_H
#define PARKER_WAKE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Gives an Event its permit. Notices do not add up. Returns false if the event is closed, or if
 * this is not an event's token. */
bool parker_notify(uint64_t event);

/* Gives a Completion its result. The first result wins: this returns false unless this very call
 * completed it. */
bool parker_complete(uint64_t completion, int64_t result);

/* parker_complete with a copy of the bytes, which Go gets from Completion.Bytes. The caller keeps
 * data, and nobody frees the copy by hand. It may call malloc, so it is not for signal handlers or
 * real-time threads.
 *
 * If data is NULL or size is 0, there are no bytes. If size is over 1 GiB or there is no memory,
 * the call still completes, and Wait returns the result with the error ErrBytesLost. */
bool parker_complete_bytes(uint64_t completion, int64_t result, const void *data, size_t size);

#ifdef __cplusplus
}
#endif

#endif
