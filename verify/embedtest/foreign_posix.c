#include "foreign.h"

#ifndef _WIN32
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

struct foreign {
  pthread_t thread;
  int asked[2], answered[2]; /* pipes that hand `call` back and forth; macOS has no sem_init */
  call_t call;
  int destructor_rounds; /* the thread's alone: how many to sit out before it serves again */
};

/* Not a cancellation point, so that every call gets its answer. */
static void post(const int pipe[2]) {
  int state;
  must(pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state), "pthread_setcancelstate");
  must(write(pipe[1], "", 1) == 1 ? 0 : errno, "write");
  must(pthread_setcancelstate(state, &state), "pthread_setcancelstate");
}

static void await(const int pipe[2]) {
  char byte;
  while (read(pipe[0], &byte, 1) != 1)
    must(errno == EINTR ? 0 : errno, "read");
}

/* Made before main, and so before parker.c's key: in each round its destructor runs first. */
static pthread_key_t early_key;

static void answer_cancelled(void *argument) {
  foreign_t *foreign = argument;
  foreign->call.error = ECANCELED;
  post(foreign->answered);
}

static void do_nothing(void *argument) {
  (void)argument;
}

/* AddressSanitizer hears of a cancellation only when a cleanup handler resumes the unwinding.
 * Without one it keeps the dead frames' red zones, and reports the thread's own exit. */
static void await_question(foreign_t *foreign) {
  pthread_cleanup_push(do_nothing, NULL);
  await(foreign->asked);
  pthread_cleanup_pop(0);
}

static call_t serve_one(foreign_t *foreign) {
  await_question(foreign);
  call_t call = foreign->call;
  pthread_cleanup_push(answer_cancelled, foreign);
  foreign->call = perform(call);
  pthread_cleanup_pop(0);
  post(foreign->answered);
  return call;
}

static void *serve(void *argument) {
  foreign_t *foreign = argument;
  for (;;) {
    call_t call = serve_one(foreign);
    if (call.kind == CALL_EXIT)
      pthread_exit(NULL);
    if (call.kind == CALL_EXIT_INTO_DESTRUCTOR) {
      foreign->destructor_rounds = (int)call.number - 1;
      must(pthread_setspecific(early_key, foreign), "pthread_setspecific");
      return NULL;
    }
    if (call.kind == CALL_RETURN)
      return NULL;
  }
}

static void serve_in_destructor(void *argument) {
  foreign_t *foreign = argument;
  if (foreign->destructor_rounds-- > 0)
    must(pthread_setspecific(early_key, foreign), "pthread_setspecific");
  else
    serve(foreign);
}

__attribute__((constructor)) static void create_early_key(void) {
  must(pthread_key_create(&early_key, serve_in_destructor), "pthread_key_create");
}

foreign_t *foreign_spawn(void) {
  foreign_t *foreign = calloc(1, sizeof *foreign);
  must(foreign == NULL ? ENOMEM : 0, "calloc");
  must(pipe(foreign->asked) == 0 ? 0 : errno, "pipe");
  must(pipe(foreign->answered) == 0 ? 0 : errno, "pipe");
  must(pthread_create(&foreign->thread, NULL, serve, foreign), "pthread_create");
  return foreign;
}

call_t foreign_perform(foreign_t *foreign, call_t call) {
  foreign->call = call;
  post(foreign->asked);
  await(foreign->answered);
  return foreign->call;
}

void foreign_cancel(foreign_t *foreign) {
  must(pthread_cancel(foreign->thread), "pthread_cancel");
}

bool foreign_join(foreign_t *foreign) {
  void *result;
  must(pthread_join(foreign->thread, &result), "pthread_join");
  for (int end = 0; end < 2; end++)
    must(close(foreign->asked[end]) == 0 && close(foreign->answered[end]) == 0 ? 0 : errno,
         "close");
  free(foreign);
  return result == PTHREAD_CANCELED;
}
#endif
