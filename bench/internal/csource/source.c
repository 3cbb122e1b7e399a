#include "source.h"
#include "../../../stream/parker_stream.h"
#include "_cgo_export.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef union {
  stamp_t stamp;
  char bytes[SOURCE_LARGEST];
} message_t;

typedef struct {
  job_t job;
  int64_t *times;
  size_t timed;
  int64_t played;
  message_t message, output;
} source_t;

static void expect(bool ok, const char *problem) {
  if (ok)
    return;
  printf("error %s\n", problem);
  exit(EXIT_FAILURE);
}

int64_t source_clock(void) {
  struct timespec now;
  expect(clock_gettime(CLOCK_MONOTONIC, &now) == 0, "the C source has no clock");
  return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

/* These two report whether the message was accepted. A callback waits for room in its channel, so a
 * post that is refused is made again. */
static bool send_message(source_t *s) {
  if (s->job.port == 0) {
    sourceMessage(&s->message, s->job.size);
    return true;
  }
  int result;
  while ((result = parker_post(s->job.port, &s->message, s->job.size)) == PARKER_FULL)
    sched_yield();
  expect(result == 0, "parker_post refused a message");
  return true;
}

static bool exchange_audio(source_t *s) {
  bool recorded;
  s->output.stamp.number = -1;
  if (s->job.port == 0) {
    recorded = sourceAudio(&s->message, &s->output);
  } else {
    recorded = parker_post(s->job.port, &s->message, SOURCE_PERIOD) == 0;
    parker_read(s->job.feed, &s->output, SOURCE_PERIOD, 1);
  }
  expect(s->output.stamp.number == -1 || s->output.stamp.number == s->played++,
         "a period was played out of order");
  return recorded;
}

static void *run(void *source) {
  source_t *s = source;
  stamp_t *stamp = &s->message.stamp;
  int64_t end = source_clock() + s->job.length;
  do {
    for (int batch = s->job.pause == 0 ? 64 : 1; batch > 0; batch--) {
      struct timespec left = {.tv_nsec = s->job.pause};
      while (s->job.pause != 0 && nanosleep(&left, &left) != 0)
        expect(errno == EINTR, "the C source cannot sleep");
      bool timed = s->timed < s->job.max_times;
      stamp->sent = timed ? source_clock() : 0;
      stamp->number += s->job.audio ? exchange_audio(s) : send_message(s);
      if (timed)
        s->times[s->timed++] = source_clock() - stamp->sent;
    }
  } while (source_clock() < end);
  expect(!s->job.audio || s->played > 0, "nothing was played");
  return NULL;
}

int64_t source_run(job_t job, int64_t *times, size_t *timed) {
  source_t s = {.job = job, .times = times, .message.stamp.thread = job.thread};
  pthread_t thread;
  expect(pthread_create(&thread, NULL, run, &s) == 0 && pthread_join(thread, NULL) == 0,
         "the C source has no thread");
  *timed = s.timed;
  return s.message.stamp.number;
}
