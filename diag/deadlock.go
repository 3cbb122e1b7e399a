package diag

import (
	"cmp"
	"slices"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// A Deadlock is a cycle of threads, each of which waits for the next. A thread that waits for a Future
// that it is running is a cycle of one.
type Deadlock struct {
	Waits []Wait `json:"waits"` // beginning with the oldest thread's
}

// A Wait is one step of a [Deadlock].
type Wait struct {
	Thread Identity `json:"thread"`
	For    Object   `json:"for"`
	Owner  Identity `json:"owner"` // the next thread of the cycle
	Timed  bool     `json:"timed"` // its timeout will break the cycle

	// Through says how Owner is in the way. It is empty if Owner owns the lock, "read hold" if it holds
	// it for reading, "queue" if it is a writer queued ahead of a reader, and "task" if it is running
	// the Future, Once or executor.
	Through string `json:"through,omitempty"`
}

const (
	throughOwner    = ""
	throughReadHold = "read hold"
	throughQueue    = "queue"
	throughTask     = "task"
)

// FindDeadlocks returns the cycles of threads that wait for each other, oldest first. It stops nothing,
// takes linear time, and reports a cycle only if all of its threads were asleep in it at one moment. No
// thread is in two reports: of cycles that overlap it gives one, without a timed wait if it can.
//
// It follows ReentrantLock, both locks of a ReentrantRWLock, and a Future, Once or executor that a
// thread is running. A wait counts even if something outside the cycle can end it: a timeout, a context,
// an interrupt, or a Future's Complete or Cancel.
//
// It cannot see through what has no owner, such as a Mutex, a semaphore or a channel, or through an
// ordinary goroutine, and a lock whose owner has terminated is not a cycle. A [Snapshot] shows those waits.
func FindDeadlocks() []Deadlock { return findDeadlocks(observe()) }

func findDeadlocks(sc *scene) []Deadlock {
	deadlocks := []Deadlock{}
	reported := map[*sighting]bool{}
	// Waits with no limit go first, so that a cycle which a timeout will break hides none that lasts.
	for _, timedToo := range []bool{false, true} {
		g := newGraph(sc, func(s *sighting) bool {
			return s.steady && s.awaited != nil && !reported[s] && (timedToo || !s.isTimed())
		})
		for _, cycle := range g.disjointCycles() {
			for _, v := range cycle {
				reported[v.sighting] = true
			}
			deadlocks = append(deadlocks, describeCycle(cycle))
		}
	}
	slices.SortFunc(deadlocks, func(a, b Deadlock) int { return cmp.Compare(a.Waits[0].Thread.ID, b.Waits[0].Thread.ID) })
	return deadlocks
}

func describeCycle(cycle []*vertex) (d Deadlock) {
	oldest := slices.Index(cycle, slices.MinFunc(cycle, func(a, b *vertex) int { return cmp.Compare(a.ID, b.ID) }))
	for i := range cycle {
		v, next := cycle[(oldest+i)%len(cycle)], cycle[(oldest+i+1)%len(cycle)]
		d.Waits = append(d.Waits, Wait{v.Identity, *describe(v.awaited.Object()), next.Identity, v.isTimed(), v.through})
	}
	return d
}

// A sighting is what one thread was doing.
type sighting struct {
	Identity
	record  *thread.Record
	state   parker.State
	blocker any
	awaited thread.Held // what the blocker stands for, or the lock of a condition that has been signalled
	owner   uint64      // of that
	reads   map[thread.Held]int
	sleep   thread.Sleep
	steady  bool // it was in that one sleep from before any owner was read until after all were
}

// isTimed reports whether a timeout will end the wait for s.awaited. Taking a lock back has no limit.
func (s *sighting) isTimed() bool {
	_, signalled := s.blocker.(*locks.Condition)
	return s.state == parker.TimedWaiting && !signalled
}

// A scene is what all threads were doing.
type scene struct {
	threads []*sighting                     // oldest first
	readers map[thread.Held][]*sighting     // oldest first
	queues  map[thread.Held][]thread.Queued // of the read-write locks that are awaited and have no writer
}

func newScene() *scene {
	return &scene{readers: map[thread.Held][]*sighting{}, queues: map[thread.Held][]thread.Queued{}}
}

// observe looks at all threads three times, so that what it reads of steady ones held all at once:
// a thread that is asleep can neither change its blocker, nor give up a lock, nor leave a queue.
func observe() *scene {
	sc := newScene()
	for _, t := range parker.Threads() {
		s := &sighting{Identity: Identity{t.ID(), t.Name()}, record: (*thread.Record)(t)}
		s.sleep, s.steady = s.record.Asleep()
		sc.threads = append(sc.threads, s)
	}
	for _, s := range sc.threads {
		s.state, s.blocker = parker.State(s.record.State()), s.record.Blocker()
		sc.readAwaited(s)
		sc.readHolds(s)
	}
	for _, s := range sc.threads {
		sleep, asleep := s.record.Asleep()
		s.steady = s.steady && asleep && sleep == s.sleep
	}
	return sc
}

func (sc *scene) readAwaited(s *sighting) {
	if s.awaited = s.record.Awaited(); s.awaited == nil {
		return
	}
	s.owner = s.awaited.Owner()
	if lock, shared := s.awaited.(thread.Shared); shared && s.owner == 0 {
		if _, read := sc.queues[lock]; !read {
			sc.queues[lock] = lock.Queue()
		}
	}
}

// readHolds leaves out what s has let go for a condition's wait, and may now be waiting to take back.
func (sc *scene) readHolds(s *sighting) {
	s.reads = s.record.ReadLocks()
	for held := range s.reads {
		if lock, shared := held.(thread.Shared); held == s.awaited || shared && lock.IsLetGoFor(s.blocker) {
			delete(s.reads, held)
		} else {
			sc.readers[held] = append(sc.readers[held], s)
		}
	}
}
