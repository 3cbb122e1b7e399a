package unbubbled_test

import (
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/unbubbled"
)

func TestWhatDoMakesOutlivesTheBubble(t *testing.T) {
	var echo chan int
	synctest.Test(t, func(*testing.T) {
		unbubbled.Do(func() {
			echo = make(chan int)
			go func() { echo <- <-echo }()
		})
	})
	echo <- 7
	assert.Equal(t, 7, <-echo)
}

func TestDoForcesNoCollection(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	synctest.Test(t, func(*testing.T) { unbubbled.Do(func() {}) })
	runtime.ReadMemStats(&after)
	assert.Equal(t, before.NumForcedGC, after.NumForcedGC)
}

func TestDoIsNotHeldUpByAUsersCleanup(t *testing.T) {
	entered, released := make(chan struct{}), make(chan struct{})
	defer close(released)
	runtime.AddCleanup(new(*byte), func(int) { close(entered); <-released }, 0)
	runtime.GC()
	testkit.Receive("the cleanup to begin", entered)
	ran := false
	synctest.Test(t, func(*testing.T) { unbubbled.Do(func() { ran = true }) })
	assert.True(t, ran)
}
