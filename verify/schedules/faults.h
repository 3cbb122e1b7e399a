/* Errors that a correct program cannot cause must print the name of the call and abort. */
#ifndef FAULTS_H
#define FAULTS_H

#include <errno.h>
#include <stdbool.h>

/* The first time that each place in parker.c makes the call, the process forks. The child gets
 * true, and so an error; the parent checks how the child dies, and gets false. */
bool fails_here(const char *call, const void *place);

int places_failed(void);

#define FAIL_HERE_ONCE(call)                                                                       \
  if (fails_here(call, __builtin_return_address(0)))                                               \
  return EINVAL

#define FAIL_HERE_ONCE_WITH_ERRNO(call)                                                            \
  if (fails_here(call, __builtin_return_address(0)))                                               \
  return errno = EINVAL, -1

#endif
