/* Answers lines of "now_seconds now_nanos is_absolute time" with to_abstime's index and deadline.
 */
#define _GNU_SOURCE
#include <time.h>

static struct timespec fake_now;
#define clock_gettime(clock, now) ((void)(clock), *(now) = fake_now, 0)
#ifdef NARROW_TIME /* as on a 32-bit system, once the system's headers have had the real type */
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#define time_t int32_t
#endif
#include "parker.c"

int main(void) {
  static parker_t parker;
  long long seconds, time;
  int is_absolute;
  while (scanf("%lld %ld %d %lld", &seconds, &fake_now.tv_nsec, &is_absolute, &time) == 4) {
    fake_now.tv_sec = seconds;
    deadline_t deadline = to_abstime(&parker, is_absolute, time);
    printf("%d %lld %ld\n", deadline.index, (long long)deadline.at.tv_sec, deadline.at.tv_nsec);
    fflush(stdout);
  }
  return 0;
}
