#include "foreign.h"

#include "_cgo_export.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct foreign {
  pthread_t thread;
  sem_t asked, answered; /* hand `call` back and forth */
  call_t call;
  int destructor_rounds; /* the thread's alone: how many to sit out before it serves again */
};

void must(int error, const char *call) {
  if (error != 0) {
    fprintf(stderr, "embedtest: %s failed: %s\n", call, strerror(error));
    abort();
  }
}

static void post(sem_t *semaphore) {
  must(sem_post(semaphore) == 0 ? 0 : errno, "sem_post");
}

static void await(sem_t *semaphore) {
  while (sem_wait(semaphore) != 0)
    must(errno == EINTR ? 0 : errno, "sem_wait");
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
  case CALL_FAIL_STEP:
    fail_step((int)call.number);
    break;
  default: /* the ways to end, which serve() carries out after it has answered */
    break;
  }
  call.error = errno;
  return call;
}

/* Made before main, and so before parker.c's key: in each round its destructor runs first. */
static pthread_key_t early_key;

static void answer_cancelled(void *argument) {
  foreign_t *foreign = argument;
  foreign->call.error = ECANCELED;
  post(&foreign->answered);
}

static void do_nothing(void *argument) {
  (void)argument;
}

/* AddressSanitizer hears of a cancellation only when a cleanup handler resumes the unwinding.
 * Without one it keeps the dead frames' red zones, and reports the thread's own exit. */
static void await_question(foreign_t *foreign) {
  pthread_cleanup_push(do_nothing, NULL);
  await(&foreign->asked);
  pthread_cleanup_pop(0);
}

static call_t serve_one(foreign_t *foreign) {
  await_question(foreign);
  call_t call = foreign->call;
  pthread_cleanup_push(answer_cancelled, foreign);
  foreign->call = perform(call);
  pthread_cleanup_pop(0);
  post(&foreign->answered);
  return call;
}

static void *serve(void *argument) {
  foreign_t *foreign = argument;
  for (;;) {
    call_t call = serve_one(foreign);
    if (call.kind == CALL_PTHREAD_EXIT)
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
  must(sem_init(&foreign->asked, 0, 0) == 0 ? 0 : errno, "sem_init");
  must(sem_init(&foreign->answered, 0, 0) == 0 ? 0 : errno, "sem_init");
  must(pthread_create(&foreign->thread, NULL, serve, foreign), "pthread_create");
  return foreign;
}

call_t foreign_perform(foreign_t *foreign, call_t call) {
  foreign->call = call;
  post(&foreign->asked);
  await(&foreign->answered);
  return foreign->call;
}

void foreign_cancel(foreign_t *foreign) {
  must(pthread_cancel(foreign->thread), "pthread_cancel");
}

bool foreign_join(foreign_t *foreign) {
  void *result;
  must(pthread_join(foreign->thread, &result), "pthread_join");
  must(sem_destroy(&foreign->asked) == 0 ? 0 : errno, "sem_destroy");
  must(sem_destroy(&foreign->answered) == 0 ? 0 : errno, "sem_destroy");
  free(foreign);
  return result == PTHREAD_CANCELED;
}
