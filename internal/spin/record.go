package spin

import "sync/atomic"

// A record remembers how polls have gone. Each failure in a row doubles the number of chances that are
// let pass before the next try, so work that comes seldom pays for almost no polling.
type record struct{ failures, passes int }

const maxFailures = 8

func (r *record) worthTrying() bool {
	if r.passes > 0 {
		r.passes--
		return false
	}
	return true
}

func (r *record) note(succeeded bool) bool {
	if succeeded {
		r.failures = 0
	} else {
		r.passes = 1<<r.failures - 1
		r.failures = min(r.failures+1, maxFailures)
	}
	return succeeded
}

// A sharedRecord is a record that many use at once. One's success says less about the others, so it only
// halves the penalty. Lost updates are harmless.
type sharedRecord struct {
	skip, penalty atomic.Int32 // the chances to let pass now, and after the next failure
}

const maxPenalty = 255 // where polling never pays, one wait in 256 still tries it

func (r *sharedRecord) worthTrying() bool {
	skip := r.skip.Load()
	if skip > 0 {
		r.skip.Store(skip - 1)
	}
	return skip <= 0
}

func (r *sharedRecord) note(succeeded bool) bool {
	if penalty := r.penalty.Load(); !succeeded {
		r.skip.Store(penalty)
		r.penalty.Store(min(2*penalty+1, maxPenalty))
	} else if penalty > 0 {
		r.penalty.Store(penalty / 2)
	}
	return succeeded
}
