package diag

import (
	"cmp"
	"slices"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// A Deadlock is a cycle of threads, each of which waits for a lock that the next one owns.
type Deadlock struct {
	Waits []Wait `json:"waits"` // beginning with the oldest thread's
}

// A Wait is one step of a [Deadlock].
type Wait struct {
	Thread Identity `json:"thread"`
	For    Object   `json:"for"`
	Owner  Identity `json:"owner"`
	Timed  bool     `json:"timed"` // its timeout will break the cycle
}

// FindDeadlocks returns every cycle of threads that wait for each other's locks. It stops nothing,
// and reports a cycle only if all of its threads were asleep in it at one moment.
//
// As on the JVM, it follows locks that have one owner: ReentrantLock and the write lock of a
// ReentrantRWLock. Timed waits count. It cannot see through a read hold, a Mutex, a semaphore or a
// channel, and a lock whose owner has terminated is not a cycle; a [Snapshot] shows those waits.
func FindDeadlocks() []Deadlock { return findDeadlocks(observe()) }

// A sighting is what one thread was doing.
type sighting struct {
	Identity
	thread  *parker.Thread
	record  *thread.Record
	state   parker.State
	blocker any
	lock    any    // the blocker, or the lock of a condition that has been signalled
	owner   uint64 // of that lock
	sleep   thread.Sleep
	steady  bool // it was in that one sleep from before any owner was read until after all were
}

// observe looks at all threads three times, so that what it reads of steady ones held all at once:
// a thread that is asleep can neither change its blocker nor give up a lock.
func observe() []*sighting {
	var all []*sighting
	for _, t := range parker.Threads() {
		s := &sighting{Identity: Identity{t.ID(), t.Name()}, thread: t, record: (*thread.Record)(t)}
		s.sleep, s.steady = s.record.Asleep()
		all = append(all, s)
	}
	for _, s := range all {
		s.state, s.blocker = s.thread.State(), s.thread.Blocker()
		if held := s.record.Awaited(); held != nil {
			s.lock, s.owner = held.Object(), held.Owner()
		}
	}
	for _, s := range all {
		sleep, asleep := s.record.Asleep()
		s.steady = s.steady && asleep && sleep == s.sleep
	}
	return all
}

// find returns the sighting of a thread, or nil. They are in the order of their IDs.
func find(all []*sighting, id uint64) *sighting {
	if i, ok := slices.BinarySearchFunc(all, id, func(s *sighting, id uint64) int { return cmp.Compare(s.ID, id) }); ok {
		return all[i]
	}
	return nil
}

func findDeadlocks(all []*sighting) []Deadlock {
	deadlocks := []Deadlock{}
	visited := map[*sighting]bool{}
	for _, start := range all {
		var path []*sighting
		s := start
		for ; s != nil && s.steady && !visited[s]; s = find(all, s.owner) {
			visited[s] = true
			path = append(path, s)
		}
		if entry := slices.Index(path, s); entry >= 0 && len(path)-entry > 1 {
			deadlocks = append(deadlocks, describeCycle(path[entry:]))
		}
	}
	return deadlocks
}

func describeCycle(cycle []*sighting) (d Deadlock) {
	oldest := slices.Index(cycle, slices.MinFunc(cycle, func(a, b *sighting) int { return cmp.Compare(a.ID, b.ID) }))
	for i := range cycle {
		s, owner := cycle[(oldest+i)%len(cycle)], cycle[(oldest+i+1)%len(cycle)]
		timed := s.state == parker.TimedWaiting && s.lock == s.blocker // taking a lock back has no limit
		d.Waits = append(d.Waits, Wait{s.Identity, *describe(s.lock), owner.Identity, timed})
	}
	return d
}
