package local

import (
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// An aside is a wait in sleep or join. As in Java, it does not use the Parker: it leaves the permit
// alone and no unpark ends it. The library knows nothing of it, so the stage keeps its state.
type aside struct {
	limit  scenario.Time
	joined *parker.Thread // nil in a sleep
}

func (s *Stage) waitAside(step scenario.Step, joined *parker.Thread) error {
	var ended <-chan struct{}
	if joined != nil {
		if joined.State() == parker.Terminated {
			return nil // whatever the flag
		}
		ended = joined.Done()
	}
	var timeout <-chan time.Time
	if step.Time.Short() {
		timeout = time.After(step.Time.Wait())
	}
	a := s.actor(step.Thread)
	a.aside.Store(&aside{step.Time, joined})
	for over := false; !over && !a.IsInterrupted(); {
		select {
		case <-a.interrupted:
			continue
		case <-ended:
		case <-timeout:
		case <-s.closing:
		}
		over = true
	}
	a.aside.Store(nil)
	if parker.ClearInterrupt() {
		return parker.ErrInterrupted
	}
	return nil
}

// restsAside reports whether the actor is in a sleep or a join that nothing has ended. It reads the
// flag first, because the actor withdraws its aside before it clears the flag.
func (a *actor) restsAside() bool {
	if a.IsInterrupted() {
		return false
	}
	wait := a.aside.Load()
	return wait != nil && !wait.limit.Short() && (wait.joined == nil || wait.joined.State() != parker.Terminated)
}

func (a *actor) interrupt() {
	a.Interrupt()
	select {
	case a.interrupted <- struct{}{}:
	default:
	}
}

func (a *actor) shownState() string {
	switch wait := a.aside.Load(); {
	case wait == nil:
		return stateNames[a.State()]
	case wait.limit.Given():
		return play.TimedWaiting
	}
	return play.Waiting
}
