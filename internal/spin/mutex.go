package spin

import "sync"

// A Mutex guards a few instructions. A sync.Mutex sleeps at once if any other goroutine could run in the
// caller's place, which for so short a wait costs far more than it saves.
type Mutex struct{ sync.Mutex }

// Lock spins for up to a microsecond or two before it sleeps.
func (m *Mutex) Lock() {
	if !m.TryLock() {
		m.lockSlow()
	}
}

func (m *Mutex) lockSlow() {
	if Parallel() {
		for steps := 50; steps <= lastIdleSteps; steps *= 2 {
			Idle(steps)
			if m.TryLock() {
				return
			}
		}
	}
	m.Mutex.Lock()
}
