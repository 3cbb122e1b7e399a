package diag

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

// A Frame is one call in a Go stack. In a stack of over 100 calls, a Frame with no File stands for the middle.
type Frame struct {
	Function string `json:"function"`
	File     string `json:"file"`
	Line     int    `json:"line"`
}

// A GoroutineGroup is the ordinary goroutines that wait, with one and the same stack, in a call of this
// module. A goroutine that selects on a channel from Done or C makes no such call, and is in no group.
type GoroutineGroup struct {
	Count int      `json:"count"`
	IDs   []uint64 `json:"ids"`            // as Go's tracebacks show them, in rising order
	Call  string   `json:"call"`           // such as "locks.(*Mutex).Lock"
	Type  string   `json:"type,omitempty"` // of what they wait for, such as "*locks.Mutex"

	// Addresses counts those that wait for each object of that type. It leaves out a goroutine whose
	// traceback does not show the address for certain.
	Addresses map[string]int `json:"addresses,omitempty"`

	Minutes int     `json:"minutes,omitempty"` // the longest wait, as far as Go's runtime has noticed
	Stack   []Frame `json:"stack"`             // innermost first
}

// Go has no public name for a goroutine, but its traceback prints arguments, and these two methods
// are on the stack of a bound goroutine and of a parked one, with the *Thread as their receiver.
const (
	runFrame  = module + ".(*Thread).run"
	parkFrame = module + "/internal/thread.(*Record).parkSlow"
)

// A census sorts the goroutines of a traceback into threads and groups. It keeps each distinct frame
// and stack once, so a goroutine like one before costs it only a number.
type census struct {
	threads map[uint64]threadStack // by the address of the *parker.Thread
	waiting map[string]*tally      // by the indexes of the stack's frames

	frames  []Frame
	indexOf map[string]int // into frames, by function and place

	frameKey, stackKey []byte // scratch
}

type threadStack struct {
	goroutine uint64
	stack     []Frame
}

// A tally is a group that is still being counted.
type tally struct {
	GoroutineGroup
	addresses map[uint64]int
}

func newCensus() *census {
	return &census{threads: map[uint64]threadStack{}, waiting: map[string]*tally{}, indexOf: map[string]int{}}
}

func (c *census) add(g *goroutine) {
	for _, call := range g.calls {
		parked := string(call.function) == parkFrame
		if !parked && string(call.function) != runFrame {
			continue
		}
		// In iter.Pull the two can be on different goroutines, and then the parked one matters.
		address := word(bytes.TrimSuffix(call.firstArgument(), []byte("?")))
		if _, seen := c.threads[address]; parked || !seen {
			c.threads[address] = threadStack{g.id, c.stack(g)}
		}
		return
	}
	if wait, found := findWait(g); found {
		c.addWaiter(g, wait)
	}
}

func (c *census) addWaiter(g *goroutine, wait libraryWait) {
	c.stackKey = c.stackKey[:0]
	for _, call := range g.calls {
		c.stackKey = binary.AppendUvarint(c.stackKey, uint64(c.intern(call)))
	}
	group := c.waiting[string(c.stackKey)]
	if group == nil {
		group = &tally{GoroutineGroup{Call: wait.entry.String(), Type: wait.object.receiverType(), Stack: c.stack(g)}, map[uint64]int{}}
		c.waiting[string(c.stackKey)] = group
	}
	group.Count++
	group.IDs = append(group.IDs, g.id)
	group.Minutes = max(group.Minutes, g.minutes)
	if wait.address != 0 {
		group.addresses[wait.address]++
	}
}

func (c *census) intern(call call) int {
	c.frameKey = append(append(c.frameKey[:0], call.function...), '\n')
	place := call.place
	if offset := bytes.LastIndex(place, []byte(" +0x")); offset >= 0 {
		place = place[:offset]
	}
	c.frameKey = append(c.frameKey, place...)
	index, known := c.indexOf[string(c.frameKey)]
	if !known {
		index = len(c.frames)
		c.frames, c.indexOf[string(c.frameKey)] = append(c.frames, call.frame()), index
	}
	return index
}

func (c *census) stack(g *goroutine) []Frame {
	stack := make([]Frame, len(g.calls))
	for i, call := range g.calls {
		index := c.intern(call)
		stack[i] = c.frames[index]
	}
	return stack
}

func (c *census) groups() (groups []GoroutineGroup) {
	for _, group := range c.waiting {
		slices.Sort(group.IDs)
		if len(group.addresses) > 0 {
			group.Addresses = map[string]int{}
		}
		for address, count := range group.addresses {
			group.Addresses[formatAddress(address)] = count
		}
		groups = append(groups, group.GoroutineGroup)
	}
	slices.SortFunc(groups, func(a, b GoroutineGroup) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.IDs[0], b.IDs[0]))
	})
	return groups
}
