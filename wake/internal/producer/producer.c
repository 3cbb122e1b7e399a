#include "producer.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

void must(bool ok, const char *what) {
  if (!ok) {
    fprintf(stderr, "producer: %s failed\n", what);
    abort();
  }
}

bool make_call(call_t call) {
  return call.completes ? parker_complete(call.token, call.result) : parker_notify(call.token);
}

bool call_keeps_errno(call_t call) {
  errno = EDOM;
  return make_call(call) && errno == EDOM;
}

typedef struct {
  const call_t *calls;
  size_t count, successes;
} batch_t;

static void *make_calls(void *argument) {
  batch_t *batch = argument;
  for (size_t i = 0; i < batch->count; i++)
    batch->successes += make_call(batch->calls[i]);
  return NULL;
}

static void *make_calls_while_canceled(void *batch) {
  must(pthread_cancel(pthread_self()) == 0, "pthread_cancel");
  make_calls(batch);
  pthread_testcancel();
  return NULL;
}

static size_t run(void *(*body)(void *), batch_t batch, void *expected_exit) {
  pthread_t thread;
  void *exit_value;
  must(pthread_create(&thread, NULL, body, &batch) == 0, "pthread_create");
  must(pthread_join(thread, &exit_value) == 0 && exit_value == expected_exit, "pthread_join");
  return batch.successes;
}

size_t call_on_thread(const call_t *calls, size_t count) {
  return run(make_calls, (batch_t){calls, count, 0}, NULL);
}

size_t call_with_cancel_pending(call_t call) {
  return run(make_calls_while_canceled, (batch_t){&call, 1, 0}, PTHREAD_CANCELED);
}

bool call_after_fork(call_t call) {
  pid_t child = fork();
  must(child >= 0, "fork");
  if (child == 0)
    _exit(make_call(call));
  int status;
  while (waitpid(child, &status, 0) < 0)
    must(errno == EINTR, "waitpid");
  must(WIFEXITED(status), "the child");
  return WEXITSTATUS(status) != 0;
}

void stop_restarting_after(int signal) {
  struct sigaction action;
  must(sigaction(signal, NULL, &action) == 0, "sigaction");
  action.sa_flags &= ~SA_RESTART;
  must(sigaction(signal, &action, NULL) == 0, "sigaction");
}

void notify_in_bursts(uint64_t event, int64_t *sent, const int64_t *seen, int64_t rounds,
                      int64_t burst) {
  for (int64_t round = 1; round <= rounds; round++) {
    __atomic_store_n(sent, round, __ATOMIC_RELAXED); /* only the notice publishes it */
    must(parker_notify(event), "parker_notify");
    while (round % burst == 0 && __atomic_load_n(seen, __ATOMIC_RELAXED) < round)
      sched_yield();
  }
}
