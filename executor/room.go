package executor

// The calls of Submit and Post each hold one of QueueLimit places while they are queued. One that the
// executor's own thread submits to a full queue holds none. So every place comes free in its turn, even
// if each call submits a successor.

// reserve takes a place, or else lines up the ticket, if there is one. A closed queue lets everyone
// through, to be refused by push.
func (q *queue) reserve(ticket *call) (reserved bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.places < QueueLimit || q.inbox.Load() == closed {
		q.places++
		return true
	}
	if ticket != nil {
		q.needPlace.append(ticket)
	}
	return false
}

// passPlaceOn gives a place to the Submit that has waited longest and whose context has not ended. It needs mu.
func (q *queue) passPlaceOn() {
	for ticket := q.needPlace.first; ticket != nil; ticket = q.needPlace.first {
		q.needPlace.remove(ticket)
		if !ticket.hasExpired() {
			ticket.finish()
			return
		}
		ticket.fail(errExpired)
	}
	q.places--
}
