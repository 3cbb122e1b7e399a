package locks

// A fifo is a first-in first-out buffer in chunks. It grows and shrinks without moving what it holds,
// so that no operation keeps a queue's mutex for long.
type fifo[T any] struct {
	head, tail *chunk[T]
	length     int
	spare      *chunk[T] // so that a steady flow allocates nothing
}

type chunk[T any] struct {
	items []T // those before start have been taken
	start int
	next  *chunk[T]
}

const minChunk, maxChunk = 4, 512

func (c *chunk[T]) live() []T { return c.items[c.start:] }

func (f *fifo[T]) oldest() T { return f.head.items[f.head.start] }

func (f *fifo[T]) push(item T) {
	if f.tail == nil || len(f.tail.items) == cap(f.tail.items) {
		f.grow()
	}
	f.tail.items = append(f.tail.items, item)
	f.length++
}

func (f *fifo[T]) grow() {
	c := f.spare
	if f.spare = nil; c == nil {
		c = &chunk[T]{items: make([]T, 0, min(max(minChunk, f.length), maxChunk))}
	}
	f.add(c)
}

func (f *fifo[T]) add(c *chunk[T]) {
	if f.tail == nil {
		f.head = c
	} else {
		f.tail.next = c
	}
	f.tail = c
}

func (f *fifo[T]) pop() (item T) {
	c := f.head
	item, c.items[c.start] = c.items[c.start], item
	f.length--
	if c.start++; c.start == len(c.items) {
		f.recycleHead()
	}
	return item
}

func (f *fifo[T]) recycleHead() {
	c := f.head
	c.items, c.start = c.items[:0], 0
	if c.next != nil {
		f.head, c.next = c.next, nil
		if f.spare == nil || cap(f.spare.items) < cap(c.items) {
			f.spare = c
		}
	}
}

// cut removes the oldest n items, or all. It copies no more than one chunk's.
func (f *fifo[T]) cut(n int) (part fifo[T]) {
	if n >= f.length && f.length > maxChunk {
		part, *f = *f, fifo[T]{}
		return part
	}
	n = min(n, f.length)
	for n > maxChunk { // so the head is not the tail, and is wanted whole
		c := f.head
		f.head, c.next = c.next, nil
		part.add(c)
		moved := len(c.live())
		part.length, f.length, n = part.length+moved, f.length-moved, n-moved
	}
	for range n {
		part.push(f.pop())
	}
	return part
}

func (f *fifo[T]) slice() []T {
	if f.length == 0 {
		return nil
	}
	items := make([]T, 0, f.length)
	for c := f.head; c != nil; c = c.next {
		items = append(items, c.live()...)
	}
	return items
}
