//go:build !linux && !windows && !darwin && !freebsd

package executor

// #include <pthread.h>
import "C"

// A Go program initialises its packages on the main thread.
var mainThread = C.pthread_self()

func onMainThread() bool { return C.pthread_equal(C.pthread_self(), mainThread) != 0 }
