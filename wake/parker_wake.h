/* parker_wake: C wakes ordinary goroutines, through the tokens of the Go package wake.
 *
 * Any thread may make these calls, also in a signal handler and with cancellation enabled. They
 * take no lock, allocate nothing, never enter Go, never sleep, are no cancellation points and leave
 * errno as it was. They make at most one system call, and only if the Go side is asleep. A thread
 * that is stopped inside one delays no other call.
 *
 * A token is a number. It needs no retain or release, is never 0 and is never valid twice. Any
 * other number is refused and touches nothing, and so is every token in the child of fork. _Fork
 * and a raw clone run no fork handlers: make no call in such a child, where it would wake nobody
 * and could write to a descriptor whose number the child has reused.
 *
 * What a thread wrote before a call that returned true is visible after the wait that it ends.
 */
#ifndef PARKER_WAKE_H
#define PARKER_WAKE_H

#include <stdbool.h>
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

#ifdef __cplusplus
}
#endif

#endif
