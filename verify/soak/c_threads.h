#include "parker.h"

#include <pthread.h>
#include <stddef.h>

/* Starts a pthread that attaches, calls the Go function of the handle, and exits attached. */
int start_c_thread(pthread_t *thread, uintptr_t handle);

/* Waits in C until *turn is at least want, with parks of the given timeout (0 for none). */
void await_turn(int64_t *turn, int64_t want, int64_t timeout);

size_t c_heap_in_use(void);
