# shellcheck shell=bash
# Builds a parker.c against the fakes of world.c, in the current folder. The caller sets $here to
# this folder, and $source to the one that has parker.h.

die() {
  echo "schedules: $*" >&2
  exit 1
}

# Fortified longjmp refuses to change stacks.
flags=(-std=c11 -g -Wall -Wextra -U_FORTIFY_SOURCE -D_GNU_SOURCE -I"${source:?}" -I"${here:?}")

# compile_harness FILE...
compile_harness() {
  mkdir harness
  (cd harness && gcc "${flags[@]}" -Werror -O2 -c "$@")
}

# link_with PARKER_C PROGRAM [FLAG...]
link_with() {
  local wrapped real wraps
  gcc "${flags[@]}" -O0 "${@:3}" -fno-inline-atomics -DPARKER_BINDING -c "$1" -o parker.o
  wrapped=$(nm --defined-only harness/*.o | sed -n 's/.* __wrap_//p')
  if real=$(nm -u parker.o | awk '{print $2}' | grep -E '^(pthread_|clock_|sched_|__atomic_)' |
    grep -vxF -e "$wrapped" -e pthread_self -e pthread_equal); then # those two neither wait nor fail
    die "parker.c calls ${real//$'\n'/, }, for which verify/schedules/world.c has no fake: add one"
  fi
  # A link of its own, so that the harness and gcov keep the real calls.
  mapfile -t wraps < <(sed 's/^/--wrap=/' <<<"$wrapped")
  ld -r "${wraps[@]}" parker.o -o wrapped.o
  gcc --coverage -pthread wrapped.o harness/*.o -o "$2"
}
