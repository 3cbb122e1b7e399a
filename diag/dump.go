package diag

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"time"
	"unsafe"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/thread"
)

// A Dump is what every thread was doing, and which ordinary goroutines waited. Threads that were running
// may be shown a moment apart.
type Dump struct {
	FormatVersion int        `json:"format_version"` // 1; fields may be added without changing it
	Time          time.Time  `json:"time"`
	Threads       []Thread   `json:"threads"` // oldest first
	Deadlocks     []Deadlock `json:"deadlocks"`

	Goroutines []GoroutineGroup `json:"goroutines,omitempty"` // largest first

	// Truncated says that the stacks did not fit in 256 MiB, or in the memory that the system would give. Some
	// goroutines are then missing, and some threads may have no stack. All else is whole.
	Truncated bool `json:"truncated,omitempty"`
}

// A Thread is one entry of a [Dump].
type Thread struct {
	Identity
	State   string        `json:"state"`               // RUNNABLE, WAITING or TIMED_WAITING, as on the JVM
	Parked  time.Duration `json:"parked_ns,omitempty"` // how long it has been in its current sleep
	Blocker *Object       `json:"blocker,omitempty"`
	Owner   *Identity     `json:"owner,omitempty"` // of the lock that it waits for, or who runs the task
	Locks   []Object      `json:"locks,omitempty"` // the reentrant and write locks that it owns

	// Stack is innermost first. A C thread has one only while it is parked in a callback.
	Stack []Frame `json:"stack,omitempty"`

	KernelID  uint64     `json:"kernel_id,omitempty"` // as top -H, perf and gdb show it
	Goroutine uint64     `json:"goroutine,omitempty"` // as Go's tracebacks show it; 0 with no Stack
	Readers   []Identity `json:"readers,omitempty"`   // of the lock that it waits for: the oldest 8
	ReadHolds []ReadHold `json:"read_holds,omitempty"`
}

// A ReadHold is a ReentrantRWLock that a thread holds for reading.
type ReadHold struct {
	Lock  Object `json:"lock"`
	Count int    `json:"count"`
}

// maxReaders keeps a dump of many writers behind many readers linear.
const maxReaders = 8

// Snapshot takes a thread dump. It is safe at any time. Like runtime.Stack, it pauses every goroutine for as
// long as it takes to print all their stacks, and again if they outgrow its buffer. The buffer follows the
// size of that text, up to 256 MiB, and is given back before Snapshot returns. Snapshots that overlap take turns.
func Snapshot() *Dump {
	// The turn comes first, so that the threads and their stacks are of nearly one moment.
	tracing.Lock()
	defer tracing.Unlock()
	sc := observe()
	now := thread.Now()
	dump := &Dump{FormatVersion: 1, Time: time.Now(), Threads: []Thread{}}
	stacks := newCensus()
	dump.Truncated = eachGoroutine(maxTraceback, stacks.add)
	dump.Goroutines, dump.Deadlocks = stacks.groups(), findDeadlocks(sc)

	names := map[uint64]string{} // read last, since an owner may be newer than the list of threads
	for _, t := range parker.Threads() {
		names[t.ID()] = t.Name()
	}
	for _, s := range sc.threads {
		if s.state == parker.Terminated {
			continue
		}
		t := sc.describeThread(s)
		bound := stacks.threads[uint64(uintptr(unsafe.Pointer(s.record)))]
		t.Goroutine, t.Stack = bound.goroutine, bound.stack
		if s.steady {
			t.Parked = time.Duration(now - s.sleep.Since)
		}
		if s.owner != 0 {
			t.Owner = &Identity{s.owner, names[s.owner]}
		}
		dump.Threads = append(dump.Threads, t)
	}
	return dump
}

func (sc *scene) describeThread(s *sighting) Thread {
	t := Thread{
		Identity: s.Identity, KernelID: s.record.Identity().KernelID,
		State: stateName(s.state), Blocker: describe(s.blocker),
	}
	for _, lock := range s.record.OwnedLocks() {
		t.Locks = append(t.Locks, *describe(lock))
	}
	for lock, count := range s.reads {
		t.ReadHolds = append(t.ReadHolds, ReadHold{*describe(lock.Object()), count})
	}
	slices.SortFunc(t.ReadHolds, func(a, b ReadHold) int { return cmp.Compare(a.Lock.Address, b.Lock.Address) })
	if readers := sc.readers[s.awaited]; s.owner == 0 {
		for _, reader := range readers[:min(len(readers), maxReaders)] {
			t.Readers = append(t.Readers, reader.Identity)
		}
	}
	return t
}

// stateName is the JVM's name for the state of a thread that lives.
func stateName(state parker.State) string {
	return [...]string{"RUNNABLE", "WAITING", "TIMED_WAITING"}[state]
}

// WriteJSON writes the dump as JSON, which encoding/json reads back into a Dump. It treats a standard
// stream as [Dump.WriteText] does.
func (d *Dump) WriteJSON(w io.Writer) error {
	defer guardStandardStream(w)()
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(d)
}
