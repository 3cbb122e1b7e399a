/* Single-steps a call with x86's trap flag, so that a test can stop, interrupt or cancel the real
 * code between any two of its instructions. */
#define _GNU_SOURCE
#include "producer.h"

#include <sched.h>
#include <signal.h>

#if defined __linux__ && defined __x86_64__
#include <ucontext.h>

enum { TRAP_FLAG = 0x100 };

static _Thread_local stepper_t *own;

static void on_step(int signal, siginfo_t *info, void *context) {
  (void)signal, (void)info;
  const unsigned char *next = (void *)((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
  own->system_calls += next[0] == 0x0f && next[1] == 0x05;
  if (++own->steps != own->stop_at)
    return;
  if (own->nested.token != 0)
    own->nested_returned_true = make_call(own->nested);
  __atomic_store_n(&own->stopped, 1, __ATOMIC_SEQ_CST);
  while (!__atomic_load_n(&own->resumed, __ATOMIC_SEQ_CST))
    sched_yield(); /* no cancellation point */
}

/* Canceled threads leave no frame to clean up after AddressSanitizer. */
__attribute__((no_sanitize_address)) static void *step(void *stepper) {
  own = stepper;
  if (own->cancelable)
    must(pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL) == 0, "pthread_setcanceltype");
  __builtin_ia32_writeeflags_u64(__builtin_ia32_readeflags_u64() | TRAP_FLAG);
  bool returned = make_call(own->call);
  __builtin_ia32_writeeflags_u64(__builtin_ia32_readeflags_u64() & ~TRAP_FLAG);
  own->returned_true = returned;
  __atomic_store_n(&own->ended, 1, __ATOMIC_SEQ_CST);
  return NULL;
}

bool can_step(void) {
  return true;
}

void start_stepper(stepper_t *stepper) {
  struct sigaction action = {.sa_sigaction = on_step, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  must(sigaction(SIGTRAP, &action, NULL) == 0, "sigaction");
  must(pthread_create(&stepper->thread, NULL, step, stepper) == 0, "pthread_create");
  while (!__atomic_load_n(&stepper->stopped, __ATOMIC_SEQ_CST) &&
         !__atomic_load_n(&stepper->ended, __ATOMIC_SEQ_CST))
    sched_yield();
}

#else

bool can_step(void) {
  return false;
}

void start_stepper(stepper_t *stepper) {
  (void)stepper;
  must(false, "single-stepping on this platform");
}

#endif

void cancel_stepper(stepper_t *stepper) {
  must(pthread_cancel(stepper->thread) == 0, "pthread_cancel");
}

void finish_stepper(stepper_t *stepper) {
  __atomic_store_n(&stepper->resumed, 1, __ATOMIC_SEQ_CST);
  must(pthread_join(stepper->thread, NULL) == 0, "pthread_join");
}
