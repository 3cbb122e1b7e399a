#include <pthread.h>
#include <stdbool.h>

/* run(call) on a thread that takes a signal after every machine instruction. */
typedef struct {
  void (*run)(void *);
  void *call, *nested;
  int stop_at; /* the signal in whose handler the thread stops, after run(nested) if there is one */
  bool cancelable;

  pthread_t thread;
  int steps, system_calls;
  int paused[2], resumed[2]; /* pipes */
  bool stopped;
} stepper_t;

bool can_step(void);
void start_stepper(stepper_t *stepper);
void cancel_stepper(stepper_t *stepper);
void finish_stepper(stepper_t *stepper);
