package executor

import (
	"errors"
	"runtime"

	"github.com/go-parker/parker"
)

// ErrNotMainThread is what [Main] returns on any other thread.
var ErrNotMainThread = errors.New("executor: Main was called off the main thread: call runtime.LockOSThread in an init function, and Main from func main")

// Main serves calls on the process's main thread, as Cocoa and GLFW require, while app runs on a new
// goroutine. When app returns, Main closes the executor, runs what is queued, and returns.
// If the thread also has to run an event loop, use [Host].
//
// Go keeps func main on the main thread only if an init function asks, and importing this package
// does not:
//
//	func init() { runtime.LockOSThread() }
//
// The errors are [ErrNotMainThread] and those of [parker.Run], and mean that app did not run. A panic
// in app ends the program. If a call runs runtime.Goexit, Main cannot return: it panics once app has.
func Main(app func(*Executor), opts ...parker.Option) error {
	if app == nil {
		panic(errNilFunc)
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if !onMainThread() {
		return ErrNotMainThread
	}
	e := newExecutor()
	appEnded := make(chan struct{})
	exited := false
	defer func() {
		if exited {
			<-appEnded
			panic("executor: a call ran runtime.Goexit on the main thread, so Main cannot return: return from the call instead")
		}
	}()
	err := e.borrowThread(func() {
		go e.runApp(app, appEnded)
		exited = true
		e.serve()
		exited = false
	}, opts)
	if err == nil {
		<-appEnded
	}
	return err
}

func (e *Executor) runApp(app func(*Executor), ended chan<- struct{}) {
	defer func() {
		// Letting Main return first could end the program with success before the panic is printed.
		if value := recover(); value != nil {
			panic(value)
		}
		if e.queue.close() {
			e.wakeThread()
		}
		close(ended)
	}()
	app(e)
}
