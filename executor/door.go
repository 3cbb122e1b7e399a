package executor

import (
	"sync/atomic"
	"unsafe"
)

// A door puts the inbox and one call in a single cache line. A short call costs little more than the
// moves of lines between two cores, and one that is made with this call moves only that line.
type door struct {
	inbox atomic.Pointer[call] // see queue
	front call

	_          [192 - 8 - unsafe.Sizeof(call{})]byte
	frontTaken atomic.Bool
	_          [60]byte // up to a size that the allocator aligns to cache lines
}

// borrowCall returns a pending call: the front one, if that is free and the caller means to poll.
func (d *door) borrowCall(polls bool) *call {
	if polls && !d.frontTaken.Load() && !d.frontTaken.Swap(true) {
		return &d.front
	}
	return newCall()
}

func (d *door) giveBack(c *call) {
	if c != &d.front {
		c.recycle()
		return
	}
	c.reset()
	d.frontTaken.Store(false)
}
