/* parker: HotSpot's thread Parker, for C threads and for goroutines bound to OS threads.
 *
 * Each attached thread owns one Parker, which holds at most one permit. parker_unpark provides the
 * permit; parker_park takes it, and sleeps if it is not there. A park may also return for no
 * reason, so always park in a loop on a condition of your own:
 *
 *     while (!atomic_load(&ready))            atomic_store(&ready, true);
 *       parker_park(false, 0);                parker_unpark(waiter);
 *
 * What a thread wrote before parker_unpark is visible after the park that takes that permit.
 *
 * No call enters Go. None may be made from a signal handler, with asynchronous cancellation
 * enabled, or in the child of a fork before exec. Do not dlclose the library. An error from
 * the system that a correct program cannot cause prints the name of the call and aborts.
 *
 * On Windows, attach threads and not fibers, and never end one with TerminateThread, which runs no
 * destructor. Timed parks there last a whole number of clock ticks, usually of 15.6 ms.
 */
#ifndef PARKER_H
#define PARKER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* No declaration in this header is ever changed or removed, so the version stays 1. */
#define PARKER_VERSION 1

/* Goes up whenever declarations are added. Each says which number brought it. */
#define PARKER_ADDITIONS 1

/* Whether this copy of the header fits the linked library. If not, copy it again. An older copy
 * fits: it only lacks the newer calls. */
#define PARKER_HEADER_IS_CURRENT()                                                                 \
  (parker_version() == PARKER_VERSION && parker_additions() >= PARKER_ADDITIONS)

/* One thread's Parker and identity. Reference counted: a thread holds one reference to its own
 * until it detaches, and every other thread needs its own for as long as it uses the pointer. */
typedef struct parker parker_t;

/* Why a park returned. Where several apply, the first in this list is reported. */
typedef enum {
  PARKER_NOT_ATTACHED = -1, /* the caller has no Parker and did not wait */
  PARKER_INTERRUPTED = 1,   /* the interrupt flag is set, and stays set */
  PARKER_UNPARKED = 2,      /* this call took the permit */
  PARKER_CANCELED = 3,      /* Go's ParkContext only; parker_park never returns it */
  PARKER_TIMED_OUT = 4,     /* the time is up */
  PARKER_SPURIOUS = 5       /* none of these; a permit may be waiting for the next park */
} parker_reason_t;

/* How a thread waits. The results are the same in both. */
typedef enum {
  PARKER_EXACT = 0,   /* HotSpot's steps; never spins */
  PARKER_ADAPTIVE = 1 /* polls briefly before sleeping, for as long as that pays */
} parker_mode_t;

/* What a thread is doing. It waits only while it sleeps in a park. Addition 1. */
typedef enum {
  PARKER_RUNNABLE = 0,
  PARKER_WAITING = 1,       /* parked with no time limit */
  PARKER_TIMED_WAITING = 2, /* parked with a timeout or a deadline */
  PARKER_TERMINATED = 3
} parker_state_t;

/* Any thread. The PARKER_VERSION that the library was built with. */
int parker_version(void);

/* Any thread. The PARKER_ADDITIONS that the library was built with. Addition 1. */
int parker_additions(void);

/* Gives the calling thread a Parker: Exact, with no permit and a clear flag. The name is copied;
 * NULL or "" gives "Thread-<id>". A thread that has a Parker gets that one back, unchanged.
 *
 * The result is borrowed. Do not release it, and retain it before handing it to another thread.
 *
 * C code that was called from a plain goroutine must detach before it returns to Go: the Go
 * runtime runs other goroutines on that thread, and they would pass for it. So must a key
 * destructor that attaches a thread for the first time, since no round of destructors may follow.
 *
 * On failure returns NULL, changes nothing and sets errno:
 *   ENOMEM, EAGAIN  no memory, or pthreads could not make a mutex, a condvar or a key
 *   ESRCH           the thread is exiting, and the exit has already detached it */
parker_t *parker_attach(const char *name);

/* Ends the calling thread's identity: it is Terminated, and its own reference is released. Runs by
 * itself when the thread exits or is cancelled. Attaches are not counted, so one detach undoes any
 * number, and attaching afterwards makes a new identity. Does nothing on a thread that is not
 * attached, or that Go's Start or Run has bound. */
void parker_detach(void);

/* The calling thread's Parker, borrowed as from parker_attach, or NULL if it has none. C code
 * called from a bound goroutine gets that goroutine's. */
parker_t *parker_current(void);

/* Any thread that has a valid pointer. Adds a reference and returns its argument. NULL is fine. */
parker_t *parker_retain(parker_t *parker);

/* Any thread. Gives up a reference from parker_retain; the last frees the Parker. NULL is fine. */
void parker_release(parker_t *parker);

/* The calling thread takes its permit, waiting for it if need be, as in Java's Unsafe.park.
 *
 *   is_absolute  time  waits
 *   false        0     with no limit
 *   false        > 0   for that many nanoseconds, on the monotonic clock
 *   true         > 0   until that many milliseconds after the epoch, on the wall clock
 *   otherwise          not at all, but still takes a permit that is there
 *
 * A wait is cut to 100,000,000 seconds. While the interrupt flag is set, no park waits. A signal
 * neither restarts the time nor makes a permit. A park that sleeps is a cancellation point
 * (on macOS, unless it has a relative timeout), but never cancel a thread in C code that Go has
 * called: the Go frames cannot be unwound.
 *
 * On a thread that is not attached, returns PARKER_NOT_ATTACHED and sets errno to EPERM. */
parker_reason_t parker_park(bool is_absolute, int64_t time);

/* Any thread, attached or not. Provides the permit and wakes its owner. Permits do not add up.
 * Has no effect on NULL or on a Parker whose thread has ended.
 *
 * It takes the Parker's mutex, as HotSpot's does, and so may sleep. From an audio thread or a
 * signal handler, use parker_wake.h instead.
 *
 * The caller's reference must last until this returns: the owner may wake and exit before then. */
void parker_unpark(parker_t *parker);

/* Any thread, on the terms of parker_unpark. Sets the interrupt flag and then unparks. */
void parker_interrupt(parker_t *parker);

/* Any thread that has a valid pointer. Whether the flag is set; false for NULL. Addition 1. */
bool parker_is_interrupted(const parker_t *parker);

/* Any thread that has a valid pointer. For monitoring: it may change at any moment, until it is
 * PARKER_TERMINATED, as it is for NULL. Addition 1. */
parker_state_t parker_state(const parker_t *parker);

/* Clears the calling thread's interrupt flag and returns whether it was set; false if the thread is
 * not attached. The permit that came with the interrupt stays, unless a park has taken it. */
bool parker_clear_interrupt(void);

/* Sets how the calling thread waits from now on; safe while others unpark it. On failure changes
 * nothing and sets errno: EPERM if the thread is not attached, EINVAL for an unknown mode. On
 * success errno is unchanged. */
void parker_set_mode(parker_mode_t mode);

#ifdef __cplusplus
}
#endif

#endif /* PARKER_H */
