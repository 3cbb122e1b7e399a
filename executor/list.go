package executor

// A list is calls in order, any of which can leave in constant time.
type list struct {
	first, last *call
	length      int
}

func (l *list) append(c *call) {
	c.list, c.prev, c.next = l, l.last, nil
	if l.last == nil {
		l.first = c
	} else {
		l.last.next = c
	}
	l.last = c
	l.length++
}

func (l *list) remove(c *call) {
	if c.prev == nil {
		l.first = c.next
	} else {
		c.prev.next = c.next
	}
	if c.next == nil {
		l.last = c.prev
	} else {
		c.next.prev = c.prev
	}
	c.list, c.prev, c.next = nil, nil, nil
	l.length--
}

// failAll empties a list of tickets.
func (l *list) failAll(err error) {
	for l.first != nil {
		ticket := l.first
		l.remove(ticket)
		ticket.fail(err)
	}
}

// reverse turns round a stack that is linked by next and ends in bottom. The result ends in nil.
func reverse(newest, bottom *call) (oldest *call) {
	for c := newest; c != bottom; {
		c.next, oldest, c = oldest, c, c.next
	}
	return oldest
}
