package classic

import "github.com/go-parker/parker/internal/waiter"

// A sleeper is the caller of Lock: Wake unparks it.
type sleeper struct{ waiter.Waiter }

func newSleeper() *sleeper {
	s := new(sleeper)
	s.Init()
	return s
}

// parkUntil is the one right way to park: look first, and look again after every return. A park
// also ends on a stale permit, on an interrupt and for no reason, so its return proves nothing.
func (s *sleeper) parkUntil(lock any, done func() bool) {
	for !done() {
		_ = s.Sleep(lock, waiter.Forever()) // only a limit can make it fail
	}
	s.Finish()
}
