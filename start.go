//go:build cgo && !windows

package parker

import (
	"errors"
	"fmt"
	"runtime"
)

var errNilFunc = errors.New("parker: the function is nil: pass the code that the thread should run")

// Start runs fn on a new goroutine with an OS thread of its own, which ends when fn does and is never
// the process's main thread. An Unpark counts from the moment Start returns. A panic in fn ends the
// program, as on any goroutine.
//
// The thread comes from Go's pool, and ending it has two side effects on Linux. [Run] on a new
// goroutine has neither, since it gives its thread back.
//   - A child process that any goroutine once started from that thread with SysProcAttr.Pdeathsig gets
//     its signal. To prevent that, call runtime.LockOSThread before starting such a child, and stay
//     locked until it has been waited for.
//   - While the CPU profiler is on, Go leaks a kernel timer for each OS thread that ends.
//
// If an option is bad or the limit of [SetMaxThreads] is reached, fn does not run.
func Start(fn func(), opts ...Option) (*Thread, error) {
	cfg, err := configure(fn, opts)
	if err != nil {
		return nil, err
	}
	if err := reserveThread(); err != nil {
		return nil, err
	}
	var t *Thread
	bound := make(chan error, 1)
	go onDisposableThread(nil, func() {
		self, err := bind(cfg)
		if err != nil {
			unreserveThread()
			bound <- err
			return
		}
		nameOSThread(self.Name())
		t = self
		bound <- nil
		self.run(fn, cfg, true)
	})
	err = <-bound
	return t, err
}

// onDisposableThread is the body of a goroutine. It closes locked, if there is one, once it has a
// thread that will end with the goroutine, and calls f there.
func onDisposableThread(locked chan<- struct{}, f func()) {
	runtime.LockOSThread()
	if locked != nil {
		close(locked)
	}
	if !cOnFirstThread() {
		f()
		return
	}
	defer runtime.UnlockOSThread()
	elsewhere := make(chan struct{})
	go onDisposableThread(elsewhere, f)
	<-elsewhere
}

// Run binds the calling goroutine to its OS thread, calls fn, and undoes the binding however fn
// ends. Each Run is a new [Thread]. On a thread that is bound already, Run checks the options,
// ignores them and just calls fn.
//
// If an option is bad or the limit of [SetMaxThreads] is reached, fn does not run.
func Run(fn func(), opts ...Option) error {
	cfg, err := configure(fn, opts)
	if err != nil {
		return err
	}
	if Current() != nil {
		fn()
		return nil
	}
	if err := reserveThread(); err != nil {
		return err
	}
	runtime.LockOSThread()
	t, err := bind(cfg)
	if err != nil {
		runtime.UnlockOSThread()
		unreserveThread()
		return err
	}
	t.run(fn, cfg, false)
	return nil
}

// bind makes the caller's locked thread a Thread.
func bind(cfg *config) (*Thread, error) {
	if err := cfg.applySlack(); err != nil {
		return nil, err
	}
	c, err := cEnter(cfg.name, cfg.mode)
	if err != nil {
		cfg.restoreSlack()
		return nil, fmt.Errorf("parker: cannot make a Parker: %w", err)
	}
	return registerCaller(c), nil
}

// run calls fn and ends the thread, also on a panic or Goexit. Package diag finds a thread's stack
// by this frame.
//
//go:noinline
func (t *Thread) run(fn func(), cfg *config, started bool) {
	defer func() {
		// Nobody can recover a panic of a started thread. Closing Done first would let a main that
		// joins it exit with success before the panic is printed.
		if started {
			if value := recover(); value != nil {
				panic(value)
			}
		}
		t.end(cfg, started)
	}()
	fn()
	runtime.KeepAlive(t)
}

// end gives the place back before it closes Done, so that whoever has joined can start another.
func (t *Thread) end(cfg *config, started bool) {
	stayed := t.c().leave()
	if stayed {
		cfg.restoreSlack()
	}
	t.record().Trim()
	unregisterCaller(t, stayed)
	if !started {
		runtime.UnlockOSThread()
	}
	unreserveThread()
	t.record().Terminate()
	if !stayed {
		panic("parker: a bound goroutine left its OS thread: match each runtime.UnlockOSThread with a LockOSThread of your own")
	}
}
