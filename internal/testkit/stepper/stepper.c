/* Single-steps a call with x86's trap flag, so that a test can stop, interrupt or cancel the real
 * code between any two of its instructions. */
#define _GNU_SOURCE
#include "stepper.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static void must(bool ok, const char *what) {
  if (!ok) {
    perror(what);
    abort();
  }
}

#if defined __linux__ && defined __x86_64__
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

enum { TRAP_FLAG = 0x100 };

static _Thread_local stepper_t *own;

/* Bare system calls, which are no cancellation points. */
static void tell(const int pipe[2]) {
  must(syscall(SYS_write, pipe[1], "", 1) == 1, "write");
}

static void hear(const int pipe[2]) {
  char byte;
  while (syscall(SYS_read, pipe[0], &byte, 1) != 1)
    must(errno == EINTR, "read");
}

static void on_step(int signal, siginfo_t *info, void *context) {
  (void)signal, (void)info;
  greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
  const unsigned char *next = (void *)registers[REG_RIP];
  own->system_calls += next[0] == 0x0f && next[1] == 0x05;
  if (++own->steps != own->stop_at)
    return;
  registers[REG_EFL] &= ~TRAP_FLAG;
  if (own->nested != NULL)
    own->run(own->nested);
  own->stopped = true;
  tell(own->paused);
  hear(own->resumed);
}

/* AddressSanitizer does not notice that cancellation has unwound the frames below this one. */
static void forget_frames(void *frame) {
#ifdef __SANITIZE_ADDRESS__
  __asan_unpoison_memory_region((char *)frame - 32768, 32768);
#endif
  (void)frame;
}

__attribute__((noinline)) static void step(void) {
  if (own->cancelable)
    must(pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL) == 0, "pthread_setcanceltype");
  __builtin_ia32_writeeflags_u64(__builtin_ia32_readeflags_u64() | TRAP_FLAG);
  own->run(own->call);
  __builtin_ia32_writeeflags_u64(__builtin_ia32_readeflags_u64() & ~TRAP_FLAG);
  tell(own->paused);
}

static void *run_stepper(void *stepper) {
  own = stepper;
  pthread_cleanup_push(forget_frames, __builtin_frame_address(0));
  step();
  pthread_cleanup_pop(0);
  return NULL;
}

bool can_step(void) {
  return true;
}

void start_stepper(stepper_t *stepper) {
  struct sigaction action = {.sa_sigaction = on_step, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  must(sigaction(SIGTRAP, &action, NULL) == 0, "sigaction");
  must(pipe(stepper->paused) == 0 && pipe(stepper->resumed) == 0, "pipe");
  must(pthread_create(&stepper->thread, NULL, run_stepper, stepper) == 0, "pthread_create");
  hear(stepper->paused);
}

void finish_stepper(stepper_t *stepper) {
  tell(stepper->resumed);
  must(pthread_join(stepper->thread, NULL) == 0, "pthread_join");
  for (int end = 0; end < 2; end++)
    must(close(stepper->paused[end]) == 0 && close(stepper->resumed[end]) == 0, "close");
}

#else

bool can_step(void) {
  return false;
}

void start_stepper(stepper_t *stepper) {
  (void)stepper;
  must(false, "single-stepping on this platform");
}

void finish_stepper(stepper_t *stepper) {
  (void)stepper;
}

#endif

void cancel_stepper(stepper_t *stepper) {
  must(pthread_cancel(stepper->thread) == 0, "pthread_cancel");
}
