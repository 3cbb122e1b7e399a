#include "faults.h"

#include "scheduler.h"

#include <gcov.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_PLACES = 64, ABORTED = 42, WENT_ON = 43 };

static const void *places[MAX_PLACES];
static int place_count;
static bool is_child;

int places_failed(void) {
  return place_count;
}

void __wrap_abort(void) {
  if (!is_child)
    fail("parker.c aborted");
  __gcov_dump();
  _exit(ABORTED);
}

static void expect_abort(const char *call, pid_t child, int child_stderr) {
  int status;
  EXPECT(waitpid(child, &status, 0) == child);
  char message[256] = "", expected[256];
  EXPECT(read(child_stderr, message, sizeof message - 1) >= 0 && close(child_stderr) == 0);
  if (!WIFEXITED(status) || WEXITSTATUS(status) != ABORTED)
    fail("an error from %s was ignored", call);
  snprintf(expected, sizeof expected, "parker: %s failed: %s\n", call, strerror(EINVAL));
  if (strcmp(message, expected) != 0)
    fail("an error from %s was reported as: %s", call, message);
}

bool fails_here(const char *call, const void *place) {
  if (is_child)
    _exit(WENT_ON);
  for (int i = 0; i < place_count; i++)
    if (places[i] == place)
      return false;
  EXPECT(place_count < MAX_PLACES);
  places[place_count++] = place;

  int ends[2];
  EXPECT(pipe(ends) == 0 && fflush(NULL) == 0);
  pid_t child = fork();
  EXPECT(child >= 0);
  if (child == 0) {
    EXPECT(dup2(ends[1], STDERR_FILENO) >= 0);
    return is_child = true;
  }
  EXPECT(close(ends[1]) == 0);
  expect_abort(call, child, ends[0]);
  return false;
}
