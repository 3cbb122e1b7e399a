//go:build cgo && !windows

package parker

import (
	"errors"
	"fmt"
	"strconv"
	"time"
)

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

// WithName names the thread, for [Thread.Name] and thread dumps. Names need not be unique. On
// Linux, [Start] also gives its OS thread the characters that fit in 15 bytes, for top, perf and gdb.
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
	if cfg.oldSlack, err = swapTimerSlack(cfg.slack); err != nil {
		return fmt.Errorf("parker: cannot set the timer slack: %w", err)
	}
	return nil
}

func (cfg *config) restoreSlack() {
	if cfg.slack == 0 {
		return
	}
	if _, err := swapTimerSlack(cfg.oldSlack); err != nil {
		panic(fmt.Errorf("parker: cannot restore the timer slack: %w", err))
	}
}
