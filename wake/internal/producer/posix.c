#ifndef _WIN32
#include "posix.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

void make_attempt(void *argument) {
  attempt_t *attempt = argument;
  attempt->returned = make_call(attempt->call);
}

static void *call_while_canceled(void *attempt) {
  must(pthread_cancel(pthread_self()) == 0, "pthread_cancel");
  make_attempt(attempt);
  pthread_testcancel();
  return NULL;
}

bool call_with_cancel_pending(call_t call) {
  attempt_t attempt = {call, false};
  pthread_t thread;
  void *exit_value;
  must(pthread_create(&thread, NULL, call_while_canceled, &attempt) == 0, "pthread_create");
  must(pthread_join(thread, &exit_value) == 0 && exit_value == PTHREAD_CANCELED, "pthread_join");
  return attempt.returned;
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
#endif
