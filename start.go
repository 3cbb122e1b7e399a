//go:build cgo

package parker

import (
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/internal/osthread"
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
		osthread.SetName(self.Name())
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

// Mode is how a thread waits. The results are the same in both, and the mode of the thread that
// parks is the one that counts.
type Mode int

const (
	// Exact follows HotSpot step for step, and never spins. It is the default.
	Exact Mode = iota

	// Adaptive polls for some microseconds before it sleeps, for as long as that has been paying off,
	// and does not spin on one CPU. Unparking it makes no cgo call unless it is asleep.
	Adaptive
)

// String returns the name of the constant.
func (m Mode) String() string {
	switch m {
	case Exact:
		return "Exact"
	case Adaptive:
		return "Adaptive"
	}
	return "Mode(" + strconv.Itoa(int(m)) + ")"
}

// An Option configures the thread that [Start] or [Run] makes.
type Option func(*config) error

type config struct {
	name  string
	mode  Mode
	slack time.Duration // zero leaves the thread's own

	oldSlack time.Duration
}

// WithName names the thread, for [Thread.Name] and thread dumps. Names need not be unique. [Start]
// also names its OS thread, for debuggers and profilers: on Windows, and on Linux as far as 15 bytes go.
func WithName(name string) Option {
	return func(cfg *config) error {
		cfg.name = name
		return nil
	}
}

// WithMode sets how the thread waits.
func WithMode(m Mode) Option {
	return func(cfg *config) error {
		if m != Exact && m != Adaptive {
			return fmt.Errorf("parker: unknown %v: use parker.Exact or parker.Adaptive", m)
		}
		cfg.mode = m
		return nil
	}
}

// WithTimerSlack sets how late Linux may end the thread's timed waits, in order to group wake-ups.
// The usual value is 50µs, and the least is 1ns. [Run] puts the old value back. On other systems
// the option is an error that wraps [errors.ErrUnsupported].
func WithTimerSlack(d time.Duration) Option {
	return func(cfg *config) error {
		if d <= 0 {
			return fmt.Errorf("parker: timer slack %v is not positive: use time.Nanosecond for the least", d)
		}
		cfg.slack = d
		return nil
	}
}

func configure(fn func(), opts []Option) (*config, error) {
	if fn == nil {
		return nil, errNilFunc
	}
	cfg := new(config)
	for _, opt := range opts {
		if opt == nil {
			return nil, errors.New("parker: an Option is nil: leave it out")
		}
		if err := opt(cfg); err != nil {
			return nil, err
		}
	}
	return cfg, nil
}

func (cfg *config) applySlack() (err error) {
	if cfg.slack == 0 {
		return nil
	}
	if cfg.oldSlack, err = osthread.SwapTimerSlack(cfg.slack); err != nil {
		return fmt.Errorf("parker: cannot set the timer slack: %w", err)
	}
	return nil
}

func (cfg *config) restoreSlack() {
	if cfg.slack == 0 {
		return
	}
	if _, err := osthread.SwapTimerSlack(cfg.oldSlack); err != nil {
		panic(fmt.Errorf("parker: cannot restore the timer slack: %w", err))
	}
}

// ErrTooManyThreads is what [Start] and [Run] return at the limit of [SetMaxThreads].
var ErrTooManyThreads = errors.New("parker: too many bound threads: let some end, or raise parker.SetMaxThreads")

// The limit takes no lock, so that an ending thread can give its place back without blocking.
var boundThreads, maxThreads atomic.Int64

func init() { maxThreads.Store(8000) }

// SetMaxThreads sets how many goroutines may be bound at once, and returns the previous limit.
// Threads that are bound already carry on, and C threads do not count. It panics if n is negative.
//
// The default is 8000, because the runtime ends a program at 10,000 OS threads; raise that with
// debug.SetMaxThreads first. The runtime also ends the program if the system refuses it a thread
// (RLIMIT_NPROC, a cgroup's pids.max, vm.max_map_count), so set a limit below those. Threads that
// other code holds in system calls or cgo calls count towards all of these, unseen by this package.
func SetMaxThreads(n int) (previous int) {
	if n < 0 {
		panic("parker: SetMaxThreads with a negative limit: pass zero or more")
	}
	return int(maxThreads.Swap(int64(n)))
}

func reserveThread() error {
	for {
		bound := boundThreads.Load()
		if bound >= maxThreads.Load() {
			return ErrTooManyThreads
		}
		if boundThreads.CompareAndSwap(bound, bound+1) {
			return nil
		}
	}
}

// unreserveThread must come after everything that may block while the goroutine is locked to its OS
// thread. Otherwise ending threads pile up beyond the limit.
func unreserveThread() { boundThreads.Add(-1) }
