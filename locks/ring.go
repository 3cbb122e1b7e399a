package locks

// ring is a first-in first-out buffer that grows and shrinks with its contents.
type ring[T any] struct {
	slots         []T
	start, length int
}

const minRingSlots = 16

func (r *ring[T]) oldest() T { return r.slots[r.start] }

func (r *ring[T]) push(item T) {
	if r.length == len(r.slots) {
		r.resize(max(minRingSlots, 2*r.length))
	}
	r.slots[(r.start+r.length)%len(r.slots)] = item
	r.length++
}

func (r *ring[T]) pop() T {
	item := r.oldest()
	clear(r.slots[r.start : r.start+1])
	r.start = (r.start + 1) % len(r.slots)
	r.length--
	if len(r.slots) > minRingSlots && r.length <= len(r.slots)/4 {
		r.resize(len(r.slots) / 2)
	}
	return item
}

func (r *ring[T]) resize(size int) {
	slots := make([]T, size)
	copied := copy(slots[:r.length], r.slots[r.start:])
	copy(slots[copied:r.length], r.slots)
	r.slots, r.start = slots, 0
}
