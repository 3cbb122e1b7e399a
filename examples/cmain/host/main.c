/* A C program whose main thread and a Go thread wake each other. docs/embedding.md builds it. */
#include "libsquarer.h" /* written by go build */
#include "parker.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>

typedef struct {
  _Atomic int64_t question, answer;
} mailbox_t;

int main(void) {
  setvbuf(stdout, NULL, _IOLBF, 0); /* keeps these lines in order with Go's */
  if (parker_attach("c-main") == NULL) {
    perror("parker_attach");
    return 1;
  }
  static mailbox_t box;
  parker_t *squarer = StartSquarer(&box);
  if (squarer == NULL)
    return 1;

  for (int64_t n = 11; n <= 13; n++) {
    atomic_store(&box.question, n);
    parker_unpark(squarer);
    while (atomic_load(&box.question) != 0)
      parker_park(false, 0);
    printf("%" PRId64 " squared is %" PRId64 "\n", n, atomic_load(&box.answer));
  }

  StopSquarer();
  parker_detach(); /* returning from main runs no thread destructors */
  return 0;
}
