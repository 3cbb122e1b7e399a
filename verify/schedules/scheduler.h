/* Runs a scenario once for every way in which its threads can interleave and its choices can fall.
 *
 * Threads are coroutines, and switch only in step(). Thread 0 is the caller of explore(). Outside
 * explore() there is one thread, and every choice is 0. */
#ifndef SCHEDULER_H
#define SCHEDULER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_THREADS = 3 };

typedef struct {
  long states, runs;
} effort_t;

/* Two runs that reach the same state go on alike, so only the first is branched further. A state is
 * what each thread has observed, and `shared`, which must hash everything else. */
effort_t explore(void (*scenario)(void), uint64_t (*shared)(void));

void spawn(void (*body)(void));
int this_thread(void);
void join_all(void);

/* Any other thread may run before what comes next. With step_when, they do until `ready`. */
void step(const char *what);
void step_when(const char *what, bool (*ready)(void));

/* Makes one step of the start of a call and its first access, so that calls overlap no more than
 * they have to. */
void begin_call(const char *what);

/* How many of the caller's latest steps in a row were `what`. */
int repeats_of(const char *what);

/* Returns each of 0 to count - 1 in some run. */
int choose(int count);

/* Lets this run go to its end, but tries no other way on from here. */
void stop_branching(void);

/* Every value that a thread gets from outside must pass through observe. */
uint64_t observe(uint64_t value);

/* Declares that the caller's local state now depends on `place` alone. */
void forget_history(uint64_t place);

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);

/* Prints the steps of this run and the message, and exits. */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define EXPECT(condition)                                                                          \
  ((condition) ? (void)0 : fail("%s:%d: expected %s", __FILE__, __LINE__, #condition))

extern char test_name[128]; /* for fail */

#endif
