/* What parker.c finds in place of pthreads, clocks, memory and atomics. The linker's --wrap sends
 * its calls here. There is one Parker at a time, and any use of it after free fails the test. */
#ifndef WORLD_H
#define WORLD_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)
#define HOUR (3600 * SECOND)

enum { NOBODY = -1 };

typedef enum { NOT_WAITED, SIGNALLED, TIMED_OUT, WOKE_SPURIOUSLY } wait_end_t;

/* What parker.c has done; a test clears it before a park. */
typedef struct {
  int failed_trylocks, trylocks, waits, yields;
  wait_end_t wait_end;
  clockid_t wait_clock;
  int64_t wait_deadline; /* 0 if untimed */
} calls_t;

typedef struct {
  int64_t monotonic, wall;
  int64_t wall_step; /* added to the wall clock when a wait has begun */
  bool cancel_waits; /* pthread_cancel hits the thread in its wait */

  int thread_cpus, process_cpus; /* affinity masks */
  int online_cpus;

  struct {
    const char *call;
    int skip, error; /* it fails once, after `skip` successes */
  } refuse;

  int64_t (*on_yield)(void); /* returns how long the yield takes; by default, a second */
  void (*on_sleep)(void);    /* the owner sleeps unsignalled, and is about to wake by itself */

  calls_t calls;
  int locks, signals, waits; /* over the whole test; locks made by pthread_mutex_lock */
  int resources;             /* blocks and pthread objects that exist */
} world_t;

extern world_t world;

/* Fails if the last test leaked anything. */
void reset_world(void);

/* Moves both clocks on. */
void pass_time(int64_t nanos);

uint64_t hash_world(void);

/* A word of the Parker, at an offset from binding.h. */
uint32_t *parker_word(int offset);

/* The thread that has the Parker's mutex, or NOBODY. */
int mutex_holder(void);

#endif
