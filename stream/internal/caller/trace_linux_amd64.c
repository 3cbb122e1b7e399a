#define _GNU_SOURCE
#include "trace.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

enum { SINGLE_STEP = 1 << 8 /* in x86's flags */ };

static _Thread_local trace_t *traced;

static void must(int error) {
  if (error != 0)
    abort();
}

static void after_instruction(int signal, siginfo_t *info, void *context) {
  (void)signal, (void)info;
  mcontext_t *machine = &((ucontext_t *)context)->uc_mcontext;
  traced->system_calls += memcmp((void *)machine->gregs[REG_RIP], "\x0f\x05", 2) == 0;
  if (++traced->steps == traced->stop_at) {
    machine->gregs[REG_EFL] &= ~SINGLE_STEP;
    if (traced->nested.token != 0)
      traced->nested_result = make_call(traced->nested, traced->nested_data);
    must(sem_post(&traced->halted));
    while (!__atomic_load_n(&traced->resumed, __ATOMIC_SEQ_CST))
      sched_yield(); /* which is no cancellation point */
  }
}

/* It calls another function, so the compiler keeps nothing below the stack pointer, where the flags
 * are pushed. */
static void *run_traced(void *trace) {
  traced = trace;
  must(pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL));
  __builtin_ia32_writeeflags_u64(__builtin_ia32_readeflags_u64() | SINGLE_STEP);
  traced->result = make_call(traced->call, traced->data);
  __builtin_ia32_writeeflags_u64(__builtin_ia32_readeflags_u64() & ~SINGLE_STEP);
  must(sem_post(&traced->halted));
  return NULL;
}

void start_trace(trace_t *trace) {
  struct sigaction on_trap = {.sa_sigaction = after_instruction,
                              .sa_flags = SA_SIGINFO | SA_ONSTACK};
  must(sigaction(SIGTRAP, &on_trap, NULL));
  must(sem_init(&trace->halted, 0, 0));
  must(pthread_create(&trace->thread, NULL, run_traced, trace));
  while (sem_wait(&trace->halted) != 0)
    must(errno != EINTR);
}

void finish_trace(trace_t *trace, bool cancel) {
  if (cancel)
    must(pthread_cancel(trace->thread));
  __atomic_store_n(&trace->resumed, true, __ATOMIC_SEQ_CST);
  must(pthread_join(trace->thread, NULL));
  must(sem_destroy(&trace->halted));
}
