package parker_test

import (
	"context"
	"math"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/native"
)

// permitHolder is what Exact, Adaptive and native have in common.
type permitHolder interface {
	Park() parker.Reason
	ParkNanos(time.Duration) parker.Reason
	ParkUntil(time.Time) parker.Reason
	ParkContext(context.Context) parker.Reason
	Unpark()
}

type boundPermit struct{ thread *parker.Thread }

func (boundPermit) Park() parker.Reason                     { return parker.Park(nil) }
func (boundPermit) ParkNanos(d time.Duration) parker.Reason { return parker.ParkNanos(nil, d) }
func (boundPermit) ParkUntil(at time.Time) parker.Reason    { return parker.ParkUntil(nil, at) }
func (b boundPermit) Unpark()                               { parker.Unpark(b.thread) }
func (boundPermit) ParkContext(ctx context.Context) parker.Reason {
	return parker.ParkContext(ctx, nil)
}

// A subject is a permit and the actor that owns it.
type subject struct {
	permitHolder
	owner *actor.Actor
}

// takePermit never waits, and reports whether the permit was there. Only the owner may call it.
func (s subject) takePermit() bool { return s.ParkUntil(time.Time{}) == parker.Unparked }

func eachParker(t *testing.T, test func(t *testing.T, newSubject func() subject)) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		test(t, func() subject {
			a := actor.Bound(t, mode)
			return subject{boundPermit{a.Thread}, a}
		})
	})
	t.Run("native", func(t *testing.T) {
		test(t, func() subject { return subject{new(native.Parker), actor.Plain(t)} })
	})
}

// definite repeats a park that returned for no reason, as every caller has to.
func definite(park func() parker.Reason) parker.Reason {
	for {
		if why := park(); why != parker.Spurious {
			return why
		}
	}
}

// longParks are the parks that only an unpark can end.
func longParks(t *testing.T, p permitHolder) map[string]func() parker.Reason {
	return map[string]func() parker.Reason{
		"Park":                    p.Park,
		"ParkNanos(hour)":         func() parker.Reason { return p.ParkNanos(time.Hour) },
		"ParkNanos(MaxInt64)":     func() parker.Reason { return p.ParkNanos(math.MaxInt64) },
		"ParkUntil(hour)":         func() parker.Reason { return p.ParkUntil(time.Now().Add(time.Hour)) },
		"ParkUntil(9999)":         func() parker.Reason { return p.ParkUntil(time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)) },
		"ParkUntil(far)":          func() parker.Reason { return p.ParkUntil(time.Unix(1<<62, 0)) },
		"ParkContext":             func() parker.Reason { return p.ParkContext(t.Context()) },
		"ParkContext(Background)": func() parker.Reason { return p.ParkContext(context.Background()) },
	}
}

func TestContractPermitsDoNotAddUp(t *testing.T) {
	eachParker(t, func(t *testing.T, newSubject func() subject) {
		s := newSubject()
		assert.False(t, actor.Get(s.owner, s.takePermit), "a new parker has no permit")
		for name, park := range longParks(t, s) {
			s.Unpark()
			s.Unpark()
			assert.Equal(t, parker.Unparked, actor.Get(s.owner, park), name)
			assert.False(t, actor.Get(s.owner, s.takePermit), name)
		}
	})
}

func TestContractUnparkEndsEveryKindOfPark(t *testing.T) {
	eachParker(t, func(t *testing.T, newSubject func() subject) {
		s := newSubject()
		for name, park := range longParks(t, s) {
			call := actor.Begin(s.owner, park)
			if s.owner.Thread != nil {
				s.owner.AwaitSleep()
			} else {
				testkit.WaitFor("a goroutine to park", func() bool { return testkit.GoroutinesIn("native.(*Parker).Park") > 0 })
			}
			require.False(t, call.Ended(), name)
			s.Unpark()
			assert.Equal(t, parker.Unparked, call.Result(), name)
			assert.False(t, actor.Get(s.owner, s.takePermit), name)
		}
	})
}

func TestContractTimeThatIsUp(t *testing.T) {
	eachParker(t, func(t *testing.T, newSubject func() subject) {
		s := newSubject()
		s.owner.Do(func() {
			for _, d := range []time.Duration{math.MinInt64, -1, 0} {
				s.Unpark()
				assert.Equal(t, parker.TimedOut, s.ParkNanos(d), d)
				assert.True(t, s.takePermit(), "ParkNanos(%d) keeps the permit", d)
			}
			for _, at := range []time.Time{
				{}, time.Unix(-1<<62, 0), time.UnixMilli(-1), time.UnixMilli(0), time.UnixMilli(1), time.Now().Add(-time.Second),
			} {
				assert.Equal(t, parker.TimedOut, s.ParkUntil(at), at)
				s.Unpark()
				assert.Equal(t, parker.Unparked, s.ParkUntil(at), at)
				assert.False(t, s.takePermit(), "ParkUntil(%v) takes the permit", at)
			}
		})
	})
}

func TestContractTimeoutsAreNeverEarly(t *testing.T) {
	eachParker(t, func(t *testing.T, newSubject func() subject) {
		s := newSubject()
		s.owner.Do(func() {
			for _, d := range []time.Duration{1, time.Microsecond, 300 * time.Microsecond, 2500 * time.Microsecond} {
				start := time.Now()
				assert.Equal(t, parker.TimedOut, s.ParkNanos(d))
				assert.GreaterOrEqual(t, time.Since(start), d)

				deadline := time.Now().Add(d).Round(0)
				assert.Equal(t, parker.TimedOut, s.ParkUntil(deadline))
				assert.False(t, time.Now().Before(deadline))
			}
		})
	})
}

func TestContractDeadContext(t *testing.T) {
	eachParker(t, func(t *testing.T, newSubject func() subject) {
		s := newSubject()
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		s.owner.Do(func() {
			assert.Equal(t, parker.Canceled, s.ParkContext(ctx))
			s.Unpark()
			assert.Equal(t, parker.Unparked, s.ParkContext(ctx))
			assert.Equal(t, parker.TimedOut, s.ParkNanos(1))
			assert.Panics(t, func() { s.ParkContext(nil) }) //nolint:staticcheck // the misuse under test
		})
	})
}

// A cancel races with the start and the end of a park. Whichever way it goes, the next park must
// see neither a permit nor a wake-up.
func TestContractCancelLeavesNothingBehind(t *testing.T) {
	eachParker(t, func(t *testing.T, newSubject func() subject) {
		s := newSubject()
		for round := range 300 {
			ctx, cancel := context.WithCancel(t.Context())
			unparkToo := round%2 == 0
			unparked := make(chan struct{})
			call := actor.Begin(s.owner, func() (next parker.Reason) {
				first := definite(func() parker.Reason { return s.ParkContext(ctx) })
				<-unparked
				assert.Equal(t, unparkToo, first == parker.Unparked || s.takePermit())
				return s.ParkNanos(20 * time.Microsecond)
			})
			if s.owner.Thread != nil && round%4 < 2 {
				s.owner.AwaitSleep()
			}
			cancel()
			if unparkToo {
				s.Unpark()
			}
			close(unparked)
			require.Equal(t, parker.TimedOut, call.Result())
		}
	})
}

// Each unpark waits for the previous one to be reported, so none merge: a lost one hangs the test,
// and an invented one breaks the count.
func TestContractUnparkCollidingWithTimeoutIsReportedOnce(t *testing.T) {
	eachParker(t, func(t *testing.T, newSubject func() subject) {
		const unparks = 500
		s := newSubject()
		var sent, timeouts atomic.Int64
		reported := make(chan struct{}, 1)
		call := s.owner.Go(func() {
			for taken := int64(0); taken < unparks; {
				switch s.ParkNanos(time.Duration(1 + taken%50*1000)) {
				case parker.Unparked:
					taken++
					assert.Equal(t, sent.Load(), taken)
					reported <- struct{}{}
				case parker.TimedOut:
					timeouts.Add(1)
				}
			}
		})
		for round := range unparks {
			if round%10 == 0 {
				before := timeouts.Load()
				testkit.WaitFor("a timeout", func() bool { return timeouts.Load() > before })
			}
			sent.Add(1)
			s.Unpark()
			testkit.Receive("an unpark to be reported", reported)
		}
		call.Wait()
		assert.False(t, actor.Get(s.owner, s.takePermit))
	})
}

// The baton is a plain variable, so under -race this also checks the edge from Unpark to Park.
func TestContractRingHandsOverPlainData(t *testing.T) {
	eachParker(t, func(t *testing.T, newSubject func() subject) {
		for size, laps := range map[int]int{2: 5000, 5: 300} {
			ring := make([]subject, size)
			for i := range ring {
				ring[i] = newSubject()
			}
			baton := 0
			var calls []*actor.Call[struct{}]
			for i, s := range ring {
				calls = append(calls, s.owner.Go(func() {
					for lap := range laps {
						if definite(s.Park) != parker.Unparked || baton != lap*size+i {
							t.Errorf("member %d woke on lap %d with the baton at %d", i, lap, baton)
						}
						baton++
						ring[(i+1)%size].Unpark()
					}
				}))
			}
			ring[0].Unpark()
			for _, call := range calls {
				call.Wait()
			}
			assert.Equal(t, size*laps, baton)
		}
	})
}

func TestContractParksDoNotAllocate(t *testing.T) {
	eachParker(t, func(t *testing.T, newSubject func() subject) {
		s := newSubject()
		if _, poolsItsTimers := s.permitHolder.(*native.Parker); poolsItsTimers {
			testkit.NeedsExactAllocations(t)
		}
		s.owner.Do(func() {
			assert.Zero(t, testing.AllocsPerRun(20, func() {
				s.Unpark()
				s.Park()
				s.ParkNanos(1)
				s.ParkUntil(time.UnixMilli(1))
			}))
		})
	})
}
