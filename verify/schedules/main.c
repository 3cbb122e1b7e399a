#include "faults.h"
#include "tests.h"

#include <stdio.h>

int main(void) {
  test_missing_key();
  test_alone();
  test_orderings();
  printf("errors: each of %d places that call pthreads or a clock aborts and names its call\n",
         places_failed());
  return 0;
}
