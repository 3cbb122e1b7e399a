package random

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/local"
	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

func parse(t *testing.T, text string) *scenario.Scenario {
	sc, err := scenario.Read("file", strings.NewReader(text))
	require.NoError(t, err)
	return sc
}

func TestGeneratedScenariosReachEveryVerbAndEveryWayToWake(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes many seeds to reach everything")
	}
	verbs, wakings := map[scenario.Verb]bool{}, map[string]bool{}
	for seed := range uint64(150) {
		sc, err := Generate(t.Context(), seed)
		require.NoError(t, err)
		require.Equal(t, sc.Steps, parse(t, sc.String()).Steps)
		transcript, err := play.Run(t.Context(), local.Opener(parker.Exact), sc)
		require.NoError(t, err)
		for _, frame := range transcript.Frames {
			verbs[frame.Step.Verb] = true
			for i, view := range frame.Views {
				if sc.Threads[i] != frame.Step.Thread {
					wakings[string(frame.Step.Verb)+": "+view.Result] = true
				}
			}
		}
	}
	assert.Len(t, verbs, len(scenario.Verbs())-1, "all but start")
	for _, waking := range []string{
		"unpark: returned", "interrupt: returned", "interrupt: interrupted", "unlock: returned", "unlock: interrupted",
		"await: returned", "readUnlock: returned", "release: returned", "countDown: returned", "exit: returned",
		"await: 1", "reset: broken", "interrupt: broken", "arrive: 1", "unlockWrite: read stamp", "unlockRead: write stamp",
		"run: result of run 1", "cancel: canceled", "take: returned", "drainTo: returned",
	} {
		assert.True(t, wakings[waking], waking)
	}
}

func TestShrinkKeepsOnlyWhatTheFailureNeeds(t *testing.T) {
	sc := parse(t, "lock m\nlatch l 1\nc: countDown l\na: lock m\nb: unpark c\nb: lock m\nc: park\na: unlock m\nb: getHoldCount m")
	small, err := Shrink(t.Context(), sc, func(candidate *scenario.Scenario) (bool, error) {
		transcript, err := play.Run(t.Context(), local.Opener(parker.Exact), candidate)
		return slices.ContainsFunc(transcript.Frames, func(f play.Frame) bool {
			return slices.ContainsFunc(f.Views, func(v play.View) bool { return v.Blocker == "lock m" })
		}), err
	})
	require.NoError(t, err)
	assert.Equal(t, "parklab 1\nthread a b\nlock m\na: lock m\nb: lock m\n", small.String())
}

func TestStepsThatAreUnfitToCompareAreLeftOut(t *testing.T) {
	for _, steps := range []string{
		"a: park\na: exit",
		"a: readLock rw\na: lock rw",
		"a: readLock rw\na: tryLock rw 0",
		"a: lock rw\na: readLock rw\na: await c",
		"a: lock rw\nb: lock rw\na: await c 0",
		"a: lock rw\nb: unpark b\nb: tryLock rw 1ms",
		"barrier meet 1 parks\na: await meet\nb: isBroken meet",
		"stampedlock l\na: writeLock l\nb: writeLockInterruptibly l\nd: readLock l\na: interrupt b",
		"syncqueue q\na: poll q max",
		"syncqueue q\na: take q\nb: interrupt b\nb: put q x",
		"syncqueue q\na: setCurrentBlocker x\na: interrupt a\na: poll q 1h",
		"syncqueue q fair\na: take q\nb: poll q 1ms",
		"syncqueue q fair\na: take q\nb: take q\nd: interrupt b",
	} {
		sc := parse(t, "rwlock rw\ncondition c of rw\n"+steps)
		kept, err := keepFit(t.Context(), *sc, sc.Steps)
		require.NoError(t, err)
		assert.Len(t, kept.Steps, len(sc.Steps)-1, steps)
	}
}
