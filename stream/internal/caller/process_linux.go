package caller

/*
#define _GNU_SOURCE
#include "caller.h"
#include <errno.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static int call_after_fork(call_t call, void *data) {
  pid_t child = fork();
  if (child == 0)
    _exit((int)make_call(call, data) & 0xff);
  int status;
  while (waitpid(child, &status, 0) != child)
    if (child < 0 || errno != EINTR)
      abort();
  return WIFEXITED(status) ? (signed char)WEXITSTATUS(status) : 127;
}

static long faults_so_far(void) {
  struct rusage usage;
  if (getrusage(RUSAGE_THREAD, &usage) != 0)
    abort();
  return usage.ru_minflt + usage.ru_majflt;
}

static long faults_in_calls(call_t call, void *data, int times) {
  long before = faults_so_far();
  while (times-- > 0)
    if (make_call(call, data) < 0)
      abort();
  return faults_so_far() - before;
}
*/
import "C"

// AfterFork makes the call in the child of a fork.
func (c Call) AfterFork() int { return int(C.call_after_fork(c.c, c.pointer())) }

// PageFaults makes the call so many times, each of which must succeed, and counts the thread's faults.
func (c Call) PageFaults(times int) int {
	return int(C.faults_in_calls(c.c, c.pointer(), C.int(times)))
}
