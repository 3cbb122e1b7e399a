package embedtest

/*
#cgo LDFLAGS: -Wl,--wrap=aligned_alloc -Wl,--wrap=free -Wl,--wrap=pthread_setspecific
#cgo LDFLAGS: -Wl,--wrap=pthread_mutex_init -Wl,--wrap=pthread_mutex_destroy
#cgo LDFLAGS: -Wl,--wrap=pthread_cond_init -Wl,--wrap=pthread_cond_destroy
#include "foreign.h"
*/
import "C"

// FailStep makes the thread's step-th fallible call from now fail, counting from 1; 0 is none.
func (c Caller) FailStep(step int) { c(C.call_t{kind: C.CALL_FAIL_STEP, number: C.int64_t(step)}) }

// LiveResources counts the memory blocks, mutexes and condvars of all Parkers.
func LiveResources() int { return int(C.live_resources()) }
