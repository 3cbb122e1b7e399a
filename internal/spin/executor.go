package spin

import "sync/atomic"

// Counted in looks, since the clock stands still in a synctest bubble.
const serverLooks, callerLooks = 2000, 200

func look(times int, ready func() bool) bool {
	for range times {
		if ready() {
			return true
		}
		Idle(stepsPerLook)
	}
	return false
}

// A Server is the polling policy of an executor's thread, which waits for calls.
type Server struct{ record record }

// Poll reports whether ready came true soon.
func (s *Server) Poll(ready func() bool) bool {
	return Parallel() && s.record.worthTrying() && s.record.note(look(serverLooks, ready))
}

// Callers is the polling policy of those who wait for an executor. At most one polls at a time.
type Callers struct {
	polling atomic.Bool // guards record
	record  record
}

// Poll reports whether ready came true soon.
func (c *Callers) Poll(ready func() bool) bool {
	if !Parallel() || c.polling.Load() || c.polling.Swap(true) {
		return false
	}
	defer c.polling.Store(false)
	return c.record.worthTrying() && c.record.note(look(callerLooks, ready))
}
