package diag_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
	"github.com/go-parker/parker/locks"
)

func named(t *testing.T, name string) *actor.Actor { return actor.Bound(t, parker.WithName(name)) }

func identity(a *actor.Actor) diag.Identity { return diag.Identity{ID: a.ID(), Name: a.Name()} }

func object(lock any) diag.Object {
	return diag.Object{Type: fmt.Sprintf("%T", lock), Address: fmt.Sprintf("0x%016s", fmt.Sprintf("%p", lock)[2:])}
}

// block leaves a asleep in wait, until the test ends and interrupts it.
func block(t *testing.T, a *actor.Actor, wait func()) {
	a.Go(wait)
	a.AwaitSleep()
	t.Cleanup(a.Interrupt)
}

// awaitTick lets the clocks move on, which on Windows they do only every few milliseconds.
func awaitTick() {
	goes, ours := time.Now(), thread.Now()
	testkit.WaitFor("the clocks to tick", func() bool { return time.Since(goes) > 0 && thread.Now() > ours })
}

func text(t *testing.T, dump *diag.Dump) string {
	var out strings.Builder
	require.NoError(t, dump.WriteText(&out))
	return out.String()
}

//go:noinline
func waitInAKnownFunction(l *locks.ReentrantLock) { _ = l.LockTimeout(time.Hour) }

func TestDumpShowsWhoWaitsForWhom(t *testing.T) {
	var held, released locks.ReentrantLock
	var written, read locks.ReentrantRWLock
	owner, waiter := named(t, "owner"), named(t, "waiter")
	owner.Do(func() {
		held.Lock()
		held.Lock()
		released.Lock()
		written.Lock()
		read.RLock()
		released.Unlock()
	})
	before := time.Now()
	block(t, waiter, func() { waitInAKnownFunction(&held) })

	awaitTick()
	dump := diag.Snapshot()
	awaitTick()
	require.Len(t, dump.Threads, 2)
	o, w := dump.Threads[0], dump.Threads[1]
	assert.Equal(t, []any{identity(owner), "RUNNABLE", time.Duration(0)}, []any{o.Identity, o.State, o.Parked})
	assert.ElementsMatch(t, []diag.Object{object(&held), object(&written)}, o.Locks)
	assert.Contains(t, fmt.Sprint(o.Stack), "actor.(*Actor).serve")
	assert.NotContains(t, fmt.Sprint(o.Stack), "waitInAKnownFunction")
	assert.Equal(t, []any{"TIMED_WAITING", object(&held), identity(owner)}, []any{w.State, *w.Blocker, *w.Owner})
	assert.Positive(t, w.Parked)
	assert.LessOrEqual(t, w.Parked, time.Since(before))
	assert.Empty(t, dump.Deadlocks)

	out := text(t, dump)
	assert.Contains(t, out, "   State: TIMED_WAITING (parking)\n\t- parking to wait for  "+object(&held).String()+"\n\t- which is held by \"owner\"")
	assert.Regexp(t, `\tat \S+diag_test\.waitInAKnownFunction\(.+dump_test\.go:[1-9]\d*\)\n`, out)
	assert.Contains(t, out, "Locked ownable synchronizers:\n\t- None\n")

	owner.Exit()
	assert.Contains(t, text(t, diag.Snapshot()), fmt.Sprintf("held by #%d (terminated)", owner.ID()))
}

func TestOwnedLocksFollowAnyOrderOfUnlocking(t *testing.T) {
	all := make([]locks.ReentrantLock, 20)
	a, held := actor.Bound(t), map[int]bool{}
	for step := range 100 {
		i := step * step % 23 % len(all)
		if held[i] = !held[i]; held[i] {
			a.Do(all[i].Lock)
		} else {
			a.Do(all[i].Unlock)
		}
		var want []diag.Object
		for i := range all {
			if held[i] {
				want = append(want, object(&all[i]))
			}
		}
		require.ElementsMatch(t, want, diag.Snapshot().Threads[0].Locks)
	}
}

func TestParkedThreadKeepsNoReleasedLockAlive(t *testing.T) {
	a := actor.Bound(t)
	pointer := actor.Get(a, func() weak.Pointer[locks.ReentrantLock] {
		l := new(locks.ReentrantLock)
		l.Lock()
		defer l.Unlock()
		return weak.Make(l)
	})
	a.Do(func() { parker.ParkNanos(nil, 1) })
	testkit.WaitFor("the lock to be collected", func() bool { runtime.GC(); return pointer.Value() == nil })
}

type loudBlocker struct{ changes map[int]int }

func (*loudBlocker) String() string { panic("a blocker's method was called") }

func TestUsersTextStaysTextAndBlockersAreNotRead(t *testing.T) {
	const hostile = "x\"\n\x1b[2J<script>\xff"
	for _, blocker := range []any{hostile + strings.Repeat("y", 1000), &loudBlocker{}, loudBlocker{}, (*locks.ReentrantLock)(nil), new(locks.Condition)} {
		block(t, named(t, hostile), func() { parker.Park(blocker) })
	}
	dump := diag.Snapshot()
	out := text(t, dump)
	assert.NotContains(t, out, "\x1b")
	assert.NotContains(t, out, "x\"\n")
	assert.Contains(t, out, "yyy…\" (a string)")
	assert.Contains(t, out, "wait for  (a diag_test.loudBlocker)")

	var encoded strings.Builder
	require.NoError(t, dump.WriteJSON(&encoded))
	assert.NotContains(t, encoded.String(), "<script>")
}

func TestDumpWhileThreadsComeAndGo(t *testing.T) {
	var stop atomic.Bool
	var l locks.ReentrantLock
	churn := actor.Plain(t).Go(func() {
		for !stop.Load() {
			th, err := parker.Start(func() {
				blocker := &loudBlocker{map[int]int{}}
				parker.SetCurrentBlocker(blocker)
				l.Lock()
				defer l.Unlock()
				for i := range 3 {
					blocker.changes[i]++
					parker.ParkNanos(blocker, 1)
				}
			})
			if assert.NoError(t, err) {
				th.Join()
			}
		}
	})
	sawBlocker := 0
	testkit.WaitFor("dumps of short-lived threads", func() bool {
		for _, th := range diag.Snapshot().Threads {
			assert.Contains(t, []string{"RUNNABLE", "TIMED_WAITING"}, th.State)
			if th.Blocker != nil {
				sawBlocker++
			}
		}
		return sawBlocker >= 20
	})
	stop.Store(true)
	churn.Wait()
}

func TestHandler(t *testing.T) {
	a := named(t, "<html>")
	serve := func(method, target string) *httptest.ResponseRecorder {
		response := httptest.NewRecorder()
		diag.Handler().ServeHTTP(response, httptest.NewRequest(method, target, nil))
		return response
	}
	plain := serve(http.MethodGet, "/")
	assert.Contains(t, plain.Body.String(), `"<html>" #`)
	assert.Equal(t, "text/plain; charset=utf-8", plain.Header().Get("Content-Type"))
	assert.Equal(t, "nosniff", plain.Header().Get("X-Content-Type-Options"))

	var dump diag.Dump
	require.NoError(t, json.Unmarshal(serve(http.MethodGet, "/?format=json").Body.Bytes(), &dump))
	assert.Equal(t, 1, dump.FormatVersion)
	assert.Equal(t, identity(a), dump.Threads[0].Identity)

	assert.Equal(t, http.StatusBadRequest, serve(http.MethodGet, "/?format=xml").Code)
	assert.Equal(t, http.StatusMethodNotAllowed, serve(http.MethodPost, "/").Code)
}

func TestDeepStackSaysWhatIsLeftOut(t *testing.T) {
	var descend func(int)
	descend = func(depth int) {
		if depth == 0 {
			parker.Park(nil)
		} else {
			descend(depth - 1)
		}
	}
	block(t, actor.Bound(t), func() { descend(300) })
	assert.Regexp(t, `\n\t\.\.\.\d+ frames elided\.\.\.\n\tat `, text(t, diag.Snapshot()))
}
