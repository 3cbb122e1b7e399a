#ifndef CSOURCE_SOURCE_H
#define CSOURCE_SOURCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SOURCE_LARGEST = 2048, SOURCE_PERIOD = 384 /* a millisecond of stereo floats at 48 kHz */ };

/* How each message, and each period of audio, begins. */
typedef struct {
  int64_t thread, number;
  int64_t sent; /* by source_clock, if the calls are timed */
} stamp_t;

typedef struct {
  uint64_t port, feed; /* with no port, the thread calls Go */
  int thread;
  size_t size;
  bool audio;            /* each call also takes a period to play, and none is tried again */
  int64_t length, pause; /* of the whole run, and before each call */
  size_t max_times;
} job_t;

/* Runs the job on a new thread, and returns how many messages were accepted. The times of its first
 * calls go in the array, and their number in timed. */
int64_t source_run(job_t job, int64_t *times, size_t *timed);

int64_t source_clock(void);

#endif
