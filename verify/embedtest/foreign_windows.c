#include "foreign.h"

#include <errno.h>
#include <process.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <windows.h>

struct foreign {
  HANDLE thread, asked, answered; /* the events hand `call` back and forth */
  call_t call;
  bool from_c_runtime;
};

static void require(bool ok, const char *call) {
  must(ok ? 0 : EINVAL, call);
}

static void await(HANDLE handle) {
  require(WaitForSingleObject(handle, INFINITE) == WAIT_OBJECT_0, "WaitForSingleObject");
}

static unsigned __stdcall serve(void *argument) {
  foreign_t *foreign = argument;
  for (;;) {
    await(foreign->asked);
    call_t call = foreign->call;
    foreign->call = perform(call);
    require(SetEvent(foreign->answered), "SetEvent");
    if (call.kind == CALL_RETURN)
      return 0;
    if (call.kind == CALL_EXIT && foreign->from_c_runtime)
      _endthreadex(0);
    if (call.kind == CALL_EXIT)
      ExitThread(0);
  }
}

static DWORD WINAPI serve_bare(void *argument) {
  return serve(argument);
}

/* Threads come from _beginthreadex and from CreateThread in turn. */
foreign_t *foreign_spawn(void) {
  static atomic_uint spawned;
  foreign_t *foreign = calloc(1, sizeof *foreign);
  require(foreign != NULL, "calloc");
  foreign->asked = CreateEventW(NULL, FALSE, FALSE, NULL);
  foreign->answered = CreateEventW(NULL, FALSE, FALSE, NULL);
  require(foreign->asked != NULL && foreign->answered != NULL, "CreateEventW");
  foreign->from_c_runtime = atomic_fetch_add(&spawned, 1) % 2 == 0;
  foreign->thread = foreign->from_c_runtime
                        ? (HANDLE)_beginthreadex(NULL, 0, serve, foreign, 0, NULL)
                        : CreateThread(NULL, 0, serve_bare, foreign, 0, NULL);
  require(foreign->thread != NULL, "starting a thread");
  return foreign;
}

call_t foreign_perform(foreign_t *foreign, call_t call) {
  foreign->call = call;
  require(SetEvent(foreign->asked), "SetEvent");
  await(foreign->answered);
  return foreign->call;
}

void foreign_cancel(foreign_t *foreign) {
  (void)foreign;
  must(ENOSYS, "canceling a thread");
}

bool foreign_join(foreign_t *foreign) {
  await(foreign->thread);
  require(CloseHandle(foreign->thread) && CloseHandle(foreign->asked) &&
              CloseHandle(foreign->answered),
          "CloseHandle");
  free(foreign);
  return false;
}
