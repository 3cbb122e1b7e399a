/* What the Go package needs from parker.c beyond parker.h. Private: it may change in any release.
 */
#ifndef PARKER_BINDING_H
#define PARKER_BINDING_H

#include "parker.h"

#include <stddef.h>

/* Go reads and writes these words of a Parker in place. Both sides assert these offsets. */
enum {
  PARKER_AT_PERMIT = 0,
  PARKER_AT_MAY_SLEEP = 4,
  PARKER_AT_MODE = 128,
  PARKER_AT_INTERRUPTED = 132,
  PARKER_AT_CANCELED = 136,
  PARKER_AT_STATE = 256,
  PARKER_AT_CUR_INDEX = 260,
  PARKER_AT_SLEEPS = 264,
  PARKER_AT_SLEPT_AT = 272
};

/* Each thread has a slot number, its place in Go's table of threads. Two values are special. */
enum { PARKER_SLOT_NONE = 0, PARKER_SLOT_UNSEEN = 1 /* attached in C, and not yet looked up */ };

typedef struct {
  uint64_t id, kernel_id;
  const char *name;
  size_t name_length;
} parker_identity_t;

/* The binding's part of a Parker. All but kernel_id, which is constant, is under the roster's
 * mutex. */
typedef struct {
  parker_t *older, *newer; /* among the attached; then `older` links the ended that were watched */
  bool listed, watched;
  uint64_t kernel_id;
} roster_entry_t;

#pragma GCC visibility push(hidden)

/* The calling thread's slot: its value, and its address, which lies at the same distance from the
 * thread pointer on every thread. On Windows it has no address. */
uint32_t parker_binding_slot(void);
uintptr_t parker_binding_slot_address(void);
void parker_binding_set_slot(uint32_t slot);

/* Gives the calling thread a Parker that parker_detach cannot take away, or NULL and errno. */
parker_t *parker_binding_enter(const char *name, size_t name_length, parker_mode_t mode);

/* Undoes parker_binding_enter. False, with nothing done, if this is not the thread that entered. */
bool parker_binding_leave(parker_t *parker);

parker_identity_t parker_binding_identity(parker_t *parker);

/* parker_park for the caller's own Parker. Returns the reason, plus 256 times the branch taken. */
int parker_binding_park(parker_t *parker, bool is_absolute, int64_t time);

/* Wakes the owner if it sleeps, after the caller has stored to `permit` or `canceled`. */
void parker_binding_wake(parker_t *parker);

/* Reads the clock of `slept_at`. */
int64_t parker_binding_now(void);

/* Counts the threads attached through parker_attach. If they fit, retains and stores them all. */
size_t parker_binding_list(parker_t **parkers, size_t capacity);

/* Asks to be told of a Parker's detach. False if that has been, or was asked before: Go forgets a
 * thread only once it is Terminated, which is just before its detach is told. */
bool parker_binding_watch(parker_t *parker);

/* Waits until a watched thread has detached, and returns its id. One caller at a time. */
uint64_t parker_binding_await_detach(void);

/* Go's runtime never ends its first thread, which is where it initialises packages. */
void parker_binding_mark_first_thread(void);
bool parker_binding_on_first_thread(void);

#pragma GCC visibility pop

#endif /* PARKER_BINDING_H */
