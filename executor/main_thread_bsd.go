//go:build darwin || freebsd

package executor

/*
#cgo freebsd LDFLAGS: -pthread
#include <pthread.h>
#ifdef __FreeBSD__
#include <pthread_np.h>
#endif
*/
import "C"

// FreeBSD's answer is -1 until its thread library has started, which Go's runtime has seen to.
func onMainThread() bool { return C.pthread_main_np() != 0 }
