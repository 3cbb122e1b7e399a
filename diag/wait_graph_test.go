package diag

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

// staged is a lock in a scene that is made up.
type staged struct{ lock locks.ReentrantRWLock }

func (s *staged) Object() any   { return &s.lock }
func (s *staged) Owner() uint64 { panic("the search reads only the scene") }

// stage adds a sleeping thread that waits for lock: for its owner, or else in its queue.
func (sc *scene) stage(lock thread.Held, owner uint64, reads bool) *sighting {
	s := &sighting{Identity: Identity{ID: uint64(len(sc.threads) + 1)}, state: parker.Waiting, awaited: lock, owner: owner, steady: true}
	sc.threads = append(sc.threads, s)
	if owner == 0 {
		sc.queues[lock] = append(sc.queues[lock], thread.Queued{ID: s.ID, Reads: reads})
	}
	return s
}

// isInTheWay is the definition that the search must agree with.
func (sc *scene) isInTheWay(of, other *sighting) bool {
	if of.owner != 0 {
		return other.ID == of.owner && other != of
	}
	queue := sc.queues[of.awaited]
	if place := slices.Index(queue, thread.Queued{ID: of.ID, Reads: true}); place >= 0 {
		return slices.Contains(queue[:place], thread.Queued{ID: other.ID})
	}
	return slices.Contains(sc.readers[of.awaited], other)
}

// stuck takes away every thread that none of the others is in the way of, until no more can go.
func (sc *scene) stuck(among func(*sighting) bool) []*sighting {
	left := slices.DeleteFunc(slices.Clone(sc.threads), func(s *sighting) bool { return !among(s) })
	for range len(left) {
		left = slices.DeleteFunc(slices.Clone(left), func(s *sighting) bool {
			return !slices.ContainsFunc(left, func(other *sighting) bool { return sc.isInTheWay(s, other) })
		})
	}
	return left
}

func drawScene(t *rapid.T) *scene {
	sc, count := newScene(), rapid.IntRange(1, 9).Draw(t, "threads")
	owners := rapid.SliceOfN(rapid.IntRange(-count, count), 1, 4).Draw(t, "owners, where positive")
	all := make([]staged, len(owners))
	for range count {
		awaited := rapid.IntRange(0, len(all)-1).Draw(t, "awaited")
		s := sc.stage(&all[awaited], uint64(max(0, owners[awaited])), rapid.Bool().Draw(t, "to read"))
		s.steady = rapid.IntRange(0, 9).Draw(t, "awake at 9") < 9
		if rapid.IntRange(0, 3).Draw(t, "timed at 3") == 3 {
			s.state = parker.TimedWaiting
		}
		for i := range all {
			if i != awaited && owners[i] <= 0 && rapid.Bool().Draw(t, "holds") {
				sc.readers[&all[i]] = append(sc.readers[&all[i]], s)
			}
		}
	}
	return sc
}

func TestSearchAgreesWithTheDefinition(t *testing.T) {
	testkit.SeedRapid(t)
	rapid.Check(t, func(t *rapid.T) {
		sc := drawScene(t)
		reported, lasting := map[uint64]bool{}, map[uint64]bool{}
		for _, d := range findDeadlocks(sc) {
			for i, w := range d.Waits {
				s := sc.threads[w.Thread.ID-1]
				require.True(t, s.steady && !reported[s.ID] && sc.isInTheWay(s, sc.threads[w.Owner.ID-1]))
				require.Equal(t, d.Waits[(i+1)%len(d.Waits)].Thread, w.Owner)
				reported[s.ID], lasting[s.ID] = true, !slices.ContainsFunc(d.Waits, func(w Wait) bool { return w.Timed })
			}
		}
		require.Empty(t, sc.stuck(func(s *sighting) bool { return s.steady && !reported[s.ID] }), "a cycle was missed")
		require.Empty(t, sc.stuck(func(s *sighting) bool { return s.steady && !s.isTimed() && !lasting[s.ID] }), "a timed cycle hid one")
	})
}

// Every writer waits for every reader, and every reader for one writer. A quadratic search would not end.
func TestSearchOfManyWritersBehindManyReaders(t *testing.T) {
	pairs := 100_000
	if testing.Short() {
		pairs = 2000
	}
	sc, table, row := newScene(), new(staged), new(staged)
	for range pairs {
		writer := sc.stage(table, 0, false)
		sc.readers[table] = append(sc.readers[table], sc.stage(row, writer.ID, false))
	}
	found := make(chan []Deadlock)
	go func() { found <- findDeadlocks(sc) }()
	assert.Equal(t, pairs, len(testkit.Receive("the search", found)))
}
