package executor

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/internal/permit"
)

// A hook is the way to wake a hosted loop. verify/model/executor_host.pml is the model.
type hook struct {
	executor *Executor
	wake     func() // or nil

	users    atomic.Int32  // the goroutines in wake, plus retired once no more may enter
	lastLeft permit.Permit // given by the last of them after that
	failure  atomic.Pointer[error]

	// One batch of calls can swallow a wake-up and then sleep in a modal loop. Only a wake-up for every
	// call could prevent that, so a timer repeats the wake-up while a batch keeps calls waiting. It does
	// the same after Close, whose one wake-up may have gone to an inner loop.
	batches   atomic.Int32 // that are running, one inside another
	reminding atomic.Bool  // reminder is set
	reminder  *time.Timer  // the thread's
	period    time.Duration

	rearming bool // the thread is in wake, on behalf of RunQueued
}

const retired = 1 << 30

func newHook(e *Executor, wake func()) *hook {
	return &hook{executor: e, wake: wake, period: 50 * time.Millisecond}
}

// wakeLoop is for any goroutine that holds no lock of the executor.
func (h *hook) wakeLoop() {
	h.try(func() {
		// The loop may sleep for ever, so nobody may wait for it to run a call.
		h.executor.queue.close()
		defer failRefused(h.executor.queue.refuseAll()) // last, since a listener may wait for the loop
		h.try(func() { h.executor.queue.end(h.err()) })
	})
}

// rearm is wakeLoop for RunQueued.
func (h *hook) rearm() {
	if h.rearming {
		panic(invalid("the wake function of Host called RunQueued, which would wake again for ever: have it only schedule that"))
	}
	h.rearming = true
	defer func() { h.rearming = false }()
	h.wakeLoop()
}

// try calls wake unless the hook is retired, and then failed if wake panicked or called Goexit.
func (h *hook) try(failed func()) {
	if h.wake == nil || !h.enter() {
		return
	}
	var err error
	defer func() {
		if err == nil {
			h.leave()
			return
		}
		failure := fmt.Errorf("executor: the wake function of Host failed: %w", err)
		h.failure.CompareAndSwap(nil, &failure)
		h.leave()
		logPanic("the wake function of Host", err)
		failed()
	}()
	protect(h.wake, &err)
}

func (h *hook) enter() bool {
	for users := h.users.Load(); users < retired; users = h.users.Load() {
		if h.users.CompareAndSwap(users, users+1) {
			return true
		}
	}
	return false
}

func (h *hook) leave() {
	if h.users.Add(-1) == retired {
		h.lastLeft.Give()
	}
}

// retire returns when wake has returned for the last time.
func (h *hook) retire() {
	if h.users.Add(retired) != retired {
		h.lastLeft.Take()
	}
	if h.reminder != nil {
		h.reminder.Stop()
	}
}

func (h *hook) err() error {
	if failure := h.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

func (h *hook) beginBatch() {
	h.batches.Add(1)
	h.setReminder()
}

func (h *hook) setReminder() {
	if h.wake == nil || h.reminding.Load() || h.reminding.Swap(true) {
		return
	}
	if h.reminder == nil {
		h.reminder = time.AfterFunc(time.Hour, h.remind) // not to fire before the field is set
	}
	h.reminder.Reset(h.period)
}

// endBatch leaves the timer to lapse, so that a busy loop does not pay for setting it.
func (h *hook) endBatch() { h.batches.Add(-1) }

func (h *hook) remind() {
	h.reminding.Store(false) // first, so that either this or beginBatch sets the timer
	if h.batches.Load() == 0 && h.executor.queue.inbox.Load() != closed || h.users.Load() >= retired || h.failure.Load() != nil {
		return
	}
	if !h.reminding.Swap(true) {
		h.reminder.Reset(h.period)
	}
	h.repeat()
}

// repeat makes up for a wake-up that may have been swallowed.
func (h *hook) repeat() {
	if queued, isClosed := h.executor.queue.inspect(); queued > 0 || isClosed {
		h.wakeLoop()
	}
}
