#include "foreign.h"

#include "_cgo_export.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef _WIN32
#include <windows.h>
#endif

void must(int error, const char *call) {
  if (error != 0) {
    fprintf(stderr, "embedtest: %s failed: %s\n", call, strerror(error));
    abort();
  }
}

/* Returns each odd ball as the next even one, until it is interrupted. */
static void echo(rally_t *rally, bool flip_mode) {
  _Atomic int64_t *ball = (_Atomic int64_t *)&rally->ball;
  for (unsigned parks = 0; !parker_clear_interrupt(); parks++) {
    if (atomic_load(ball) % 2 == 1) {
      atomic_fetch_add(ball, 1);
      parker_unpark(rally->partner);
    }
    if (flip_mode)
      parker_set_mode(parks % 2 == 0 ? PARKER_ADAPTIVE : PARKER_EXACT);
    parker_park(false, 0);
  }
}

call_t perform(call_t call) {
  errno = 0;
  switch (call.kind) {
  case CALL_ATTACH:
    call.pointer = parker_attach(call.pointer);
    break;
  case CALL_DETACH:
    parker_detach();
    break;
  case CALL_CURRENT:
    call.pointer = parker_current();
    break;
  case CALL_PARK:
    call.number = parker_park(call.flag, call.number);
    break;
  case CALL_UNPARK:
    parker_unpark(call.pointer);
    break;
  case CALL_INTERRUPT:
    parker_interrupt(call.pointer);
    break;
  case CALL_CLEAR_INTERRUPT:
    call.flag = parker_clear_interrupt();
    break;
  case CALL_SET_MODE:
    parker_set_mode((parker_mode_t)call.number);
    break;
  case CALL_GO:
    embedtestCallback((uintptr_t)call.number);
    break;
  case CALL_ECHO:
    echo(call.pointer, call.flag);
    break;
#ifdef __linux__
  case CALL_FAIL_STEP:
    fail_step((int)call.number);
    break;
#endif
  default: /* the ways to end, which serve() carries out after it has answered */
    break;
  }
  call.error = errno;
  return call;
}

int64_t wall_clock(void) {
#ifdef _WIN32
  FILETIME now;
  GetSystemTimeAsFileTime(&now);
  return ((int64_t)now.dwHighDateTime << 32 | now.dwLowDateTime) / 10000 - 11644473600000;
#else
  struct timespec now;
  must(clock_gettime(CLOCK_REALTIME, &now) == 0 ? 0 : errno, "clock_gettime");
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
#endif
}
