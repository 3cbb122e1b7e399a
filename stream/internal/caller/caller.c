#include "caller.h"
#include "../../../internal/testkit/test_thread.h"
#include "../../parker_stream.h"

#include <errno.h>
#include <string.h>

ptrdiff_t make_call(call_t call, void *data) {
  if (call.verb == CALL_POST)
    return parker_post(call.token, data, call.size);
  if (call.verb == CALL_READ)
    return parker_read(call.token, data, call.size, call.count);
  return parker_close_port(call.token) ? 0 : PARKER_CLOSED;
}

bool call_keeps_errno(call_t call, void *data) {
  errno = EDOM;
  make_call(call, data);
  return errno == EDOM;
}

typedef struct {
  test_thread_t thread;
  uint64_t token;
  unsigned char number, *items;
  size_t size, total, done;
} job_t;

static void *post_all(void *argument) {
  job_t *job = argument;
  for (int result = 0; job->done < job->total && result != PARKER_CLOSED;) {
    unsigned char message[52] = {job->number};
    memset(message + 1, (unsigned char)job->done, sizeof message - 1);
    result = parker_post(job->token, message, 2 + job->done % 50);
    if (result == 0)
      job->done++;
    else
      test_thread_yield();
  }
  return NULL;
}

size_t post_from_threads(uint64_t port, int threads, size_t each) {
  job_t jobs[threads];
  for (int i = 0; i < threads; i++) {
    jobs[i] = (job_t){.token = port, .number = i, .total = each};
    test_thread_start(&jobs[i].thread, post_all, &jobs[i]);
  }
  size_t accepted = 0;
  for (int i = 0; i < threads; i++) {
    test_thread_join(&jobs[i].thread);
    accepted += jobs[i].done;
  }
  return accepted;
}

static void *read_all(void *argument) {
  job_t *job = argument;
  for (ptrdiff_t got = 0; job->done < job->total && got >= 0;) {
    size_t count = 1 + job->done % 37, left = job->total - job->done;
    got = parker_read(job->token, job->items + job->done * job->size, job->size,
                      count < left ? count : left);
    if (got > 0)
      job->done += got;
    else
      test_thread_yield();
  }
  return NULL;
}

size_t read_on_thread(uint64_t feed, void *items, size_t size, size_t total) {
  job_t job = {.token = feed, .items = items, .size = size, .total = total};
  test_thread_start(&job.thread, read_all, &job);
  test_thread_join(&job.thread);
  return job.done;
}
