package diag

import (
	"slices"

	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// A graph is the threads that may be in a cycle. Each needs all of its successors to move first, so
// every cycle is a deadlock.
type graph []*vertex

type vertex struct {
	*sighting
	through string

	// successors is nil if there are none. All writers that wait for one lock share the list of its
	// readers, which only shrinks. That keeps many writers behind many readers linear.
	successors *[]*vertex

	depth    int  // from 1 while it is on the search's path
	finished bool // it is in a cycle that has been found, or can be in no other
}

func newGraph(sc *scene, include func(*sighting) bool) (g graph) {
	byID := map[uint64]*vertex{}
	for _, s := range sc.threads {
		if include(s) {
			byID[s.ID] = &vertex{sighting: s}
			g = append(g, byID[s.ID])
		}
	}
	for _, v := range g {
		if owner := byID[v.owner]; owner != nil && !isLock(v.awaited) {
			v.through, v.successors = throughTask, &[]*vertex{owner}
		} else if owner != nil && owner != v { // a lock's owner that waits for it is being handed it
			v.through, v.successors = throughOwner, &[]*vertex{owner}
		}
	}
	for lock, queue := range sc.queues {
		linkQueue(lock, queue, sc.readers[lock], byID)
	}
	return g
}

func isLock(held thread.Held) bool {
	switch held.Object().(type) {
	case *locks.ReentrantLock, *locks.ReentrantRWLock:
		return true
	}
	return false
}

// linkQueue is for a lock with no writer. A writer waits for every reader that holds it. A reader waits
// for a writer that is queued ahead, and with none it is about to be let in.
func linkQueue(lock thread.Held, queue []thread.Queued, readers []*sighting, byID map[uint64]*vertex) {
	var holders []*vertex
	for _, s := range readers {
		if v := byID[s.ID]; v != nil {
			holders = append(holders, v)
		}
	}
	var firstWriter []*vertex // the writers all wait for the same threads, so it stands for the rest
	for _, queued := range queue {
		switch v := byID[queued.ID]; {
		case v == nil || v.awaited != lock:
		case queued.Reads:
			v.through, v.successors = throughQueue, new(firstWriter)
		default:
			v.through, v.successors = throughReadHold, &holders
			if firstWriter == nil {
				firstWriter = []*vertex{v}
			}
		}
	}
}

// disjointCycles searches depth first, and takes each cycle out of the graph as it finds it.
func (g graph) disjointCycles() (cycles [][]*vertex) {
	var path []*vertex
	finishFrom := func(index int) {
		for _, v := range path[index:] {
			v.finished = true
		}
		path = path[:index]
	}
	for _, start := range g {
		for !start.finished {
			next := start
			if len(path) > 0 {
				next = path[len(path)-1].unfinishedSuccessor()
			}
			switch {
			case next == nil:
				finishFrom(len(path) - 1)
			case next.depth > 0:
				cycles = append(cycles, slices.Clone(path[next.depth-1:]))
				finishFrom(next.depth - 1)
			default:
				path = append(path, next)
				next.depth = len(path)
			}
		}
	}
	return cycles
}

func (v *vertex) unfinishedSuccessor() *vertex {
	for list := v.successors; list != nil && len(*list) > 0; *list = (*list)[1:] {
		if first := (*list)[0]; !first.finished {
			return first
		}
	}
	return nil
}
